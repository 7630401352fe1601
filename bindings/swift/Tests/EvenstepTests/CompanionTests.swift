import Evenstep
import Foundation
import XCTest

final class CompanionTests: StoreTestCase {
    func testTheWholeAppRunsFromItsWelcomeToARefusal() async throws {
        let presses = [
            "welcome": "begin", "side": "left-side", "hand": "left-hand", "insoles": "find-insoles",
        ]
        var last: AppPage?
        try await runWholeApp(folder: folder) { effect, app in
            if effect == .askForRadio { app.refuseRadio(problem: .permissionDenied) }
        } draw: { page, app in
            last = page
            if let key = presses[page.key] { app.press(pageId: page.id, key: key) }
            if page.key == "refused" { app.shutDown() }
        }
        XCTAssertEqual(last?.title, "Bluetooth is not allowed")
    }

    func testNumbersAndDatesAreInTheAppsLanguageAndOnTheWearersClock() {
        let earlyOnFriday = Moment(unixMs: 1_780_005_600_000, utcOffsetS: 3 * 3600)
        let day = SystemLocale().date(at: earlyOnFriday, skeleton: "EEEEdMMMM", language: "de")
        XCTAssertTrue(day.contains("Freitag") && day.contains("29"), day)
        let number = SystemLocale().number(value: 12_345, language: "de")
        XCTAssertEqual(number.filter(\.isNumber), "12345")
        XCTAssertEqual(number.count, 6, "the thousands are set apart")
    }
}
