import Evenstep

extension AppModel {
    func showHome() async throws {
        let start = Action(Words.start, .play, style: .huge) { self.startWalk() }
        let real = Action(Words.useReal, .insole) { self.showInsoles() }
        let home = try await Place.live {
            try await self.store.screen(kind: .home)
        } page: { today, _ in
            var page = Page(today, after: self.isPractice ? [real] : [], main: start)
            page.corner = Action(Words.menu, .menu) { self.showMenu() }
            return page
        }
        navigator.reset(to: home)
    }

    private func showMenu() {
        let rows = [
            action(Words.progress, .chart) { try await self.showFeedback(.mastery) },
            action(Words.myStep, .heel) { try await self.showFeedback(.modelling) },
            action(Words.feeling, .feeling) { try await self.showFeedback(.bodySigns) },
            action(Words.praise, .star) { try await self.showFeedback(.persuasion) },
            action(Words.goals, .goal) { try await self.showGoals() },
            action(Words.history, .calendar) { try await self.showHistory() },
            action(Words.settings, .settings) { try await self.showSettings() },
        ]
        navigator.push(Page(title: Words.menu, items: rows.items))
    }
}
