import Evenstep
import Foundation
import XCTest

final class WalkTestTests: StoreTestCase {
    /// 150 s of one sensor a foot, with strides of this many hundredths of a second.
    @discardableResult
    private func importWalk(
        into store: Store, strideTicks: Int, daysAgo: Int, test: TestKind? = nil
    ) async throws -> Analysis {
        func load(_ tick: Int) -> Int { 10 * (tick % strideTicks) < 6 * strideTicks ? 700 : 0 }
        let rows = (0..<15_000).map { tick in
            "\(Double(tick) / 100),\(load(tick)),\(load(tick + strideTicks / 2))\n"
        }
        let text = "time_s,left_1,right_1\n" + rows.joined()
        try text.write(to: file("walk.csv"), atomically: true, encoding: .utf8)
        let unixS = Int64(Date().timeIntervalSince1970) - Int64(daysAgo) * 86_400
        let started = Moment(
            unixMs: 1000 * unixS, utcOffsetS: Int32(TimeZone.current.secondsFromGMT()))
        return try await store.importRecording(
            paths: [file("walk.csv").path], options: ImportOptions(started: started, test: test))
    }

    private func storeWithThreeWalks() async throws -> Store {
        let store = try await open()
        for daysAgo in [6, 4, 2] {
            try await importWalk(into: store, strideTicks: 100, daysAgo: daysAgo)
        }
        return store
    }

    func testALiveTestEndsByItself() async throws {
        let walker = SimulatorOptions(affected: .left, speed: 20, hasMotion: true)
        let radio = try await simulateInsoles(options: walker).radio()
        let store = try await paired(with: radio)
        let walk = try await store.startWalk(radio: radio, options: WalkOptions(test: .twoMinute))
        var last: Cue?
        for await cue in walk.cues { last = cue }
        XCTAssertEqual(last?.kind, .testStop)
        XCTAssertEqual(walk.status().testSecondsLeft, 0)
        let result = try await walk.stop().analysis.test
        XCTAssertEqual(result?.kind, .twoMinute)
        XCTAssertGreaterThan(try XCTUnwrap(result?.distanceM), 10)
    }

    func testATestFallsDueAndWithoutAnImuHasStepsAndNoDistance() async throws {
        let store = try await storeWithThreeWalks()
        let due = try await store.dueTest()
        let analysis = try await importWalk(into: store, strideTicks: 100, daysAgo: 0, test: due)
        let result = try XCTUnwrap(analysis.test)
        XCTAssertEqual(Double(result.steps), 240, accuracy: 2)
        XCTAssertTrue(result.distanceM == nil && result.flaw == nil)
        let next = try await store.dueTest()
        XCTAssertNil(next)
    }

    func testAnAlarmStandsUntilItIsSeenTo() async throws {
        let store = try await storeWithThreeWalks()
        try await importWalk(into: store, strideTicks: 180, daysAgo: 0)
        let before = try await store.screen(kind: .home).cards.map(\.key)
        let wasStanding = try await store.seeToAlarm()
        let after = try await store.screen(kind: .home).cards.map(\.key)
        XCTAssertTrue(wasStanding && before.contains("decline") && !after.contains("decline"))
    }
}
