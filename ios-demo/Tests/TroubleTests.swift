import Evenstep
import Foundation
import XCTest

@testable import DemoModel

final class TroubleTests: XCTestCase, @unchecked Sendable {
    @MainActor func testEachReasonWhyAScanCannotStartHasItsPage() async throws {
        let wearer = try await Wearer()
        try await wearer.answerFirstQuestions()
        try wearer.phone.insoles.failWith(problem: .permissionDenied)
        try await wearer.tap(Words.findInsoles, Words.openSettings)
        XCTAssertEqual(wearer.title, Words.refused)
        try wearer.phone.insoles.failWith(problem: .bluetoothOff)
        try await wearer.tap(Words.tryAgain, Words.openSettings)
        XCTAssertEqual(wearer.title, Words.bluetoothOff)
        XCTAssertEqual(wearer.phone.settingsOpened, 2)
        try wearer.phone.insoles.failWith(problem: nil)
        try await wearer.tap(Words.tryAgain)
        XCTAssertEqual(wearer.title, Words.chooseInsoles)
        try await wearer.goHome()
    }

    @MainActor func testALostInsoleShows() async throws {
        let wearer = try await Wearer()
        try await wearer.setUpAndWalk(steps: 10)
        try wearer.phone.insoles.dropOut(foot: .left, seconds: 86_400)
        let feet = try XCTUnwrap(wearer.model.walk?.feet)
        try await wearer.until { feet.map(\.linkText) == [Words.lost, Words.linked] }
        XCTAssertTrue(wearer.model.page.spoken.contains(Words.leftLost))
        let drawn = feet[1].spots
        try await wearer.until { feet[1].spots != drawn }
        XCTAssertEqual(feet[0].spots, [])
        try await wearer.tap(Words.stop, Words.yesStop)
    }

    @MainActor func testAWalkWhoseAppDiedIsRecovered() async throws {
        let wearer = try await Wearer()
        try await wearer.setUpAndWalk(steps: 4)
        try await wearer.until {
            try await wearer.model.store.sessions().contains { $0.steps >= 60 }
        }
        // A copy made in mid-walk is what a killed app leaves behind.
        wearer.phone.home.appendPathComponent("killed")
        let copy = try wearer.phone.folder().appendingPathComponent("evenstep.db")
        try await wearer.model.store.backUp(path: copy.path)
        try await wearer.tap(Words.stop, Words.yesStop)
        try await wearer.launchAgain()
        XCTAssertEqual(wearer.title, Words.recovered)
        try await wearer.tap(Words.seeWalk)
        XCTAssertTrue(wearer.cards.contains { $0.key == "walk-interrupted" })
    }

    @MainActor func testAWalkOnAFullDiskIsSavedOnceThereIsRoom() async throws {
        guard let disk = ProcessInfo.processInfo.environment["EVENSTEP_SMALL_DISK"] else {
            throw XCTSkip("this needs a small disk of its own to fill")
        }
        let wearer = try await Wearer(in: URL(fileURLWithPath: disk))
        try await wearer.setUpAndWalk(steps: 20)
        let ballast = wearer.phone.home.appendingPathComponent("ballast")
        try Data().write(to: ballast)
        let file = try FileHandle(forWritingTo: ballast)
        XCTAssertThrowsError(try file.write(contentsOf: Data(count: 32 << 20)))
        try file.close()
        try await wearer.until { wearer.model.page.spoken.contains(Words.full) }
        try await wearer.tap(Words.stop, Words.yesStop)
        XCTAssertEqual(wearer.title, Words.full)
        try FileManager.default.removeItem(at: ballast)
        try await wearer.tap(Words.tryAgain)
        XCTAssertNotNil(wearer.cards.first?.number)
    }
}
