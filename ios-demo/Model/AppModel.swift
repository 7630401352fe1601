import Evenstep
import Observation

/// Follows the app for as long as the process lives: keeps its page, and hands on its effects.
@MainActor @Observable
final class AppModel {
    let app: CompanionApp
    private(set) var page: AppPage?

    init(app: CompanionApp, carryOut: @escaping @MainActor (AppEffect) -> Void) {
        self.app = app
        Task {
            while let update = await app.next() {
                for effect in update.effects { carryOut(effect) }
                if let newest = update.page { page = newest }
            }
        }
    }
}
