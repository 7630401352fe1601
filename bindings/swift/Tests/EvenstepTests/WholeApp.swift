import Evenstep
import Foundation

func runWholeApp(
    folder: URL, carryOut: (AppEffect, CompanionApp) -> Void, draw: (AppPage, CompanionApp) -> Void
) async throws {
    let app = try startCompanionApp(options: AppOptions(folder: folder.path))
    while let update = await app.next() {
        for effect in update.effects { carryOut(effect, app) }
        // Each button calls app.press(pageId: page.id, key: button.key).
        if let page = update.page { draw(page, app) }
    }
}
