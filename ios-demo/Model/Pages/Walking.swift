import Evenstep

extension AppModel {
    func startWalk() {
        act { [self] in
            guard try await store.pairing() != nil else { return showInsoles() }
            let radio = try await isPractice ? stores.simulatedRadio() : phone.radio()
            let started = LiveWalk(try await store.startWalk(radio: radio), isSimulated: isPractice)
            walk = started
            let following = Task { await started.follow(on: phone) }
            let stop = Action(Words.stop, .stop, style: .strong) {
                self.askToStop(started, following)
            }
            let pause = Action(Words.pause, .pause) { self.askToPause(started) }
            navigator.reset(to: Place(page: { started.page(stop: stop, pause: pause) }))
        }
    }

    private func askToPause(_ pausing: LiveWalk) {
        let yes = Action(Words.yesPause, .pause) {
            pausing.setPaused(true)
            self.back()
        }
        askFirst(Words.askPause, yes: yes)
    }

    private func askToStop(_ ending: LiveWalk, _ following: Task<Void, Never>) {
        let yes = action(Words.yesStop, .stop, waiting: Words.saving) { [self] in
            walk = nil
            // A walk that failed outright has nothing more to give, and must not trap the wearer.
            try? await showHome()
            defer { following.cancel() }
            try await finish(ending)
        }
        askFirst(Words.askStop, yes: yes)
    }

    /// "No" and Back take the places of Stop and Pause, so more touches on either spot never say yes.
    private func askFirst(_ question: String, yes: Action) {
        var no = Action(Words.keepWalking, .steps, style: .strong) { self.back() }
        if walk?.status.paused == true { (no.label, no.icon) = (Words.noKeep, .back) }
        navigator.push(Page(title: question, icon: .rest, items: [.action(yes)], main: no))
    }

    private func finish(_ ending: LiveWalk) async throws {
        let result = try await ending.stop()
        if let problem = result.savingProblem {
            var trouble = Trouble(problem)
            trouble.text = "\(Words.unsaved)\n\(trouble.text)"
            var page = troublePage(trouble) {
                self.act(Words.saving) { try await self.finish(ending) }
            }
            page.items.append(
                .action(action(Words.leaveUnsaved, .next) { try await self.showHome() }))
            return navigator.reset(to: Place(page: { [page] in page }))
        }
        try await showHome()
        guard let id = result.analysis.sessionId else {
            return showTrouble(Trouble(Problem.noData)) { self.startWalk() }
        }
        let next = Action.next {
            self.act { try await self.askHowYouFeel { try await self.showTour() } }
        }
        navigator.push(Page(try await store.resultScreen(sessionId: id), main: next))
    }
}

extension LiveWalk {
    fileprivate func page(stop: Action, pause: Action) -> Page {
        let hasBegun = feet.contains { $0.isWorking || $0.isLost }
        let urgent = [savingWarning, linkWarning].compactMap { $0 }.map {
            Item.message(Message(icon: $0.icon, text: $0.text, tone: .urgent))
        }
        let cue = cueText.map { Message(icon: .note, text: $0, tone: .suggestion) }
        let rest = status.paused ? Message(icon: .pause, text: Words.pausedText) : nil
        let hint = Item.message(rest ?? cue ?? Message(icon: .lock, text: Words.pocket))
        let goOn = Action(Words.keepWalking, .play, style: .strong) { self.setPaused(false) }
        return Page(
            title: status.paused ? Words.paused : hasBegun ? Words.walking : Words.gettingReady,
            items: urgent.isEmpty ? [.feet(self), hint] : urgent + [.feet(self)],
            main: status.paused ? goOn : stop, isSimulated: isSimulated,
            corner: status.paused ? stop : pause)
    }

    private var savingWarning: Message? {
        status.savingProblem.map {
            let cause = $0 == .storageFull ? "\(Words.full).\n" : ""
            return Message(icon: .warning, text: cause + Words.notSaving)
        }
    }

    private var linkWarning: Message? {
        let problems = feet.compactMap(\.status.problem)
        if let radio = problems.first(where: { $0 == .bluetoothOff || $0 == .permissionDenied }) {
            let trouble = Trouble(radio)
            return Message(icon: trouble.icon, text: "\(trouble.title).\n\(trouble.text)")
        }
        let lost = feet.filter(\.isLost).map { $0.side == .left ? Words.leftLost : Words.rightLost }
        if let one = lost.first {
            let which = lost.count == 1 ? one : Words.bothLost
            return Message(icon: .insole, text: "\(which)\n\(Words.stillLooking)")
        }
        if !problems.isEmpty { return Message(icon: .insole, text: Words.noAnswerText) }
        let isWeak = feet.contains { $0.status.signal == .poor }
        return isWeak ? Message(icon: .phone, text: Words.weakSignal) : nil
    }
}
