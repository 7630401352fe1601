import Evenstep

extension AppModel {
    /// The four screens in turn, after a walk. The answer to the check-in comes first.
    func showTour(_ kinds: [ScreenKind] = [.bodySigns, .mastery, .modelling, .persuasion])
        async throws
    {
        let screen = try await store.screen(kind: kinds[0])
        let rest = Array(kinds.dropFirst())
        let next = Action.next { self.act { try await self.showTour(rest) } }
        let done = Action.done { self.navigator.backToFirst() }
        navigator.push(Page(screen, after: sharing(screen), main: rest.isEmpty ? done : next))
    }

    func showFeedback(_ kind: ScreenKind) async throws {
        let checkIn = action(Words.checkIn, .feeling, style: .strong) {
            try await self.askHowYouFeel {}
        }
        let notes = action(Words.notes, .note, style: .strong) { try await self.showNotes() }
        let main = [ScreenKind.bodySigns: checkIn, .persuasion: notes][kind]
        let place = try await Place.live {
            try await self.store.screen(kind: kind)
        } page: { screen, _ in
            Page(screen, after: self.sharing(screen), main: main)
        }
        navigator.push(place)
    }

    private func sharing(_ screen: Screen) -> [Action] {
        guard let text = screen.shareText else { return [] }
        return [Action(Words.share, .share) { self.phone.share(text: text) }]
    }

    /// One question a page. Back goes to the one before, and any may be skipped.
    func askHowYouFeel(then: @escaping Work) async throws {
        ask(try await store.questions(), at: 0, after: CheckIn(), then: then)
    }

    private func ask(
        _ questions: [Question], at index: Int, after earlier: CheckIn, then: @escaping Work
    ) {
        let question = questions[index]
        let levels: [(Level?, Icon)] = [
            (.low, .low), (.medium, .medium), (.high, .high), (nil, .next),
        ]
        let choices = zip(question.answers + [Words.skip], levels).map { label, level in
            action(label, level.1) { [self] in
                let answers = earlier.with(question.topic, level.0)
                if index + 1 < questions.count {
                    return ask(questions, at: index + 1, after: answers, then: then)
                }
                if answers != CheckIn() { try await store.addCheckIn(checkIn: answers) }
                navigator.back(by: questions.count)
                try await then()
            }
        }
        navigator.push(
            Page(
                title: question.text, icon: .of(question.picture),
                text: Words.question(index + 1, of: questions.count), items: choices.items))
    }
}

extension CheckIn {
    fileprivate func with(_ topic: Topic, _ level: Level?) -> CheckIn {
        var answers = self
        switch topic {
        case .tiredness: answers.tiredness = level
        case .stiffness: answers.stiffness = level
        case .pain: answers.pain = level
        case .confidence: answers.confidence = level
        default: break
        }
        return answers
    }
}
