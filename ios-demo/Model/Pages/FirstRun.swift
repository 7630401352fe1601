import Evenstep

extension AppModel {
    /// Where the app opens: the first run, news of what happened while it was closed, or home.
    func showFirstPage() async throws {
        let recovered = try await store.recoveredSession()
        if stores.profile.phoneHand == nil { showWelcome() } else { try await showHome() }
        let done = Action.done { self.back() }
        if stores.real.setAsidePath() != nil {
            navigator.push(
                Page(title: Words.setAside, icon: .warning, text: Words.setAsideText, main: done))
        } else if let recovered {
            let see = action(Words.seeWalk, .steps) { try await self.showPastWalk(recovered.id) }
            navigator.push(
                Page(
                    title: Words.recovered, icon: .steps, text: Words.recoveredText,
                    items: [.action(see)], main: done))
        }
    }

    func showWelcome() {
        let begin = Action(Words.begin, .next, style: .strong) {
            self.askSideAndHand { self.showInsoles() }
        }
        let page = Page(title: Words.welcome, icon: .steps, text: Words.welcomeText, main: begin)
        navigator.reset(to: Place(page: { page }))
    }

    func askSideAndHand(then: @escaping Run) {
        let sides: [(String, Icon, Affected?)] = [
            (Words.leftSide, .back, .left), (Words.rightSide, .next, .right),
            (Words.bothSides, .both, .both), (Words.notSure, .question, nil),
        ]
        let choices = sides.map { label, icon, side in
            action(label, icon) {
                try await self.stores.save { profile, _ in profile.affected = side }
                self.askHand(then: then)
            }
        }
        navigator.push(Page(title: Words.askSide, icon: .person, items: choices.items))
    }

    private func askHand(then: @escaping Run) {
        let hands: [(String, Icon, Foot)] = [
            (Words.leftHand, .back, .left), (Words.rightHand, .next, .right),
        ]
        let choices = hands.map { label, icon, hand in
            action(label, icon) {
                try await self.stores.save { profile, _ in profile.phoneHand = hand }
                then()
            }
        }
        navigator.push(Page(title: Words.askHand, icon: .phone, items: choices.items))
    }
}
