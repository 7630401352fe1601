import Evenstep
import Foundation
import XCTest

final class StoreTests: StoreTestCase {
    func testATraceGivesTheCommandLinesSteps() async throws {
        struct Printed: Decodable {
            let steps: [PrintedStep]
        }
        struct PrintedStep: Decodable, Equatable {
            let foot: String
            let contactS: Double
            let offS: Double
        }
        let decoder = JSONDecoder()
        decoder.keyDecodingStrategy = .convertFromSnakeCase
        let printed = try decoder.decode(Printed.self, from: Data(contentsOf: fixture("walk.json")))
        let store = try await open()
        let analysis = try await store.replayTrace(path: fixture("walk.trace").path)
        let steps = try await store.steps(sessionId: XCTUnwrap(analysis.sessionId)).map {
            PrintedStep(foot: "\($0.foot)", contactS: $0.contactS, offS: $0.offS)
        }
        XCTAssertGreaterThan(steps.count, 50)
        XCTAssertEqual(steps, printed.steps)
    }

    func testStoriesAndPeerFiguresShowUntilTheyAreReplaced() async throws {
        let store = try await open()
        try await store.addSimulatedHistory(weeks: 1)
        let before = try await store.screen(kind: .modelling).cards
        try await store.setCommunity(
            stories: [Story(title: "A title", text: "One.\nTwo.")],
            peerFigures: [PeerFigure(value: 2400, label: "steps a day")])
        await assertFails(.invalidInput) {
            try await store.setCommunity(
                stories: [], peerFigures: [PeerFigure(value: -1, label: "steps")])
        }
        let added = try await store.screen(kind: .modelling).cards.suffix(2)
        XCTAssertEqual(added.first?.heading, "A title")
        XCTAssertEqual(added.first?.lines, ["One.", "Two."])
        XCTAssertEqual(added.last?.number, BigNumber(value: 2400, label: "steps a day"))
        try await store.setCommunity(stories: [], peerFigures: [])
        let after = try await store.screen(kind: .modelling).cards
        XCTAssertEqual(after.map(\.key), before.map(\.key))
    }

    func testRivermeadAnswersAreKeptAndScored() async throws {
        let store = try await open()
        let answers = (0..<15).map { $0 < 7 || $0 == 9 }
        let at = Moment(unixMs: 1_700_000_000_000, utcOffsetS: 3600)
        try await store.addRivermead(answers: answers, at: at)
        await assertFails(.invalidInput) { try await store.addRivermead(answers: [true]) }
        let kept = try await store.rivermead()
        XCTAssertEqual(kept, [Rivermead(at: at, answers: answers, score: 8)])
    }

    func testASessionIsAnalysedAgainForAsLongAsItHasItsSamples() async throws {
        let store = try await open()
        let first = try await store.replayTrace(path: fixture("walk.trace").path)
        let id = try XCTUnwrap(first.sessionId)
        let again = try await store.reanalyze(sessionId: id)
        XCTAssertEqual(again.sessionId, id)
        XCTAssertEqual(again.steps, first.steps)
        try await store.setKeepSamplesDays(days: 0)
        await assertFails(.notFound) { try await store.reanalyze(sessionId: id) }
    }
}
