import Evenstep

extension AppModel {
    private typealias GoalCard = (goal: Goal, card: Card)

    private func goalCards() async throws -> [GoalCard] {
        let cards = try await store.screen(kind: .mastery).cards
        return try await store.goals().compactMap { goal in
            cards.first { $0.key == goal.cardKey }.map { (goal, $0) }
        }
    }

    func showGoals() async throws {
        // Until there are goals, the SDK's first card says why.
        let why = try await store.screen(kind: .mastery).cards.prefix(1).map(Item.feedback)
        let place = try await Place.live {
            try await self.goalCards()
        } page: { goals, _ in
            let rows = goals.map { (one: GoalCard) in
                self.action(
                    one.card.heading ?? "", .of(one.card.picture), detail: one.card.lines.first
                ) {
                    try await self.showGoal(one)
                }
            }
            return Page(title: Words.goals, items: rows.isEmpty ? why : rows.items)
        }
        navigator.push(place)
    }

    private func showGoal(_ first: GoalCard) async throws {
        let read: @MainActor () async throws -> GoalCard = {
            try await self.goalCards().first { $0.goal.kind == first.goal.kind } ?? first
        }
        let place = try await Place.live(read: read) { now, reread in
            let goal = now.goal
            let changes: [(String, Icon, Int32, SetBy)] = [
                (Words.easier, .minus, -goal.step, .wearer),
                (Words.harder, .plus, goal.step, .wearer),
                (Words.automatic, .again, 0, .automatic),
            ]
            let buttons = changes.map { label, icon, change, setBy in
                self.action(label, icon) {
                    let target = min(max(goal.target + change, goal.least), goal.most)
                    try await self.store.setGoal(kind: goal.kind, target: target, setBy: setBy)
                    try await reread()
                }
            }
            let allowed = goal.setBy == .therapist ? [] : buttons
            return Page(title: Words.goals, items: [.feedback(now.card)] + allowed.items)
        }
        navigator.push(place)
    }
}
