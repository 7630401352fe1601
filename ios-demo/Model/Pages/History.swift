import Evenstep
import Foundation

private let walksAPage = 7

extension Moment {
    var day: String {
        text { ($0.locale, $0.dateFormat) = (Locale(identifier: "en"), "EEEE d MMMM") }
    }

    /// As the wearer's clock showed it at the time.
    fileprivate func text(style: (DateFormatter) -> Void) -> String {
        let formatter = DateFormatter()
        formatter.timeZone = TimeZone(secondsFromGMT: Int(utcOffsetS))
        style(formatter)
        return formatter.string(from: date)
    }
}

extension AppModel {
    /// The walks, newest first, after leaving out the newest `skipped`.
    func showHistory(skipped: Int = 0) async throws {
        let sessions = try await store.sessions().reversed().dropFirst(skipped)
        var items: [Item] = []
        for session in sessions.prefix(walksAPage) { items.append(.action(try await row(session))) }
        if sessions.isEmpty {
            items = try await store.screen(kind: .result).cards.map(Item.feedback)
        } else if sessions.count > walksAPage {
            let older = action(Words.older, .calendar) {
                try await self.showHistory(skipped: skipped + walksAPage)
            }
            items.append(.action(older))
        }
        navigator.push(Page(title: Words.history, items: items))
    }

    private func row(_ session: Session) async throws -> Action {
        var detail = session.started.text { $0.timeStyle = .short }
        // The result has a number only if the SDK trusts the count.
        let cards = try await store.resultScreen(sessionId: session.id).cards
        if let number = cards.compactMap(\.number).first {
            detail += ", \(number.value) \(number.label)"
        }
        if session.simulated { detail += "\n\(Words.simulated)" }
        return action(session.started.day, .steps, detail: detail) {
            try await self.showPastWalk(session.id)
        }
    }

    func showPastWalk(_ id: Int64) async throws {
        let share = Action(Words.shareReport, .share) { self.offerReport(id) }
        let delete = Action(Words.deleteWalk, .bin) { [self] in
            confirm(Words.askDeleteWalk, Words.goneForGood, yes: Words.yesDelete, .bin) {
                try await self.store.deleteSession(sessionId: id)
                self.navigator.backToFirst()
            }
        }
        navigator.push(Page(try await store.resultScreen(sessionId: id), after: [share, delete]))
    }

    func offerReport(_ id: Int64) {
        let share = action(Words.chooseWho, .share, style: .strong) { [self] in
            try phone.share(report: await store.sessionReport(sessionId: id))
        }
        navigator.push(
            Page(title: Words.shareReport, icon: .chart, text: Words.shareText, main: share))
    }
}
