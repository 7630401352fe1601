import Evenstep
import Foundation
import XCTest

@testable import DemoModel

/// Uses the app by pressing the buttons of its pages, against the real library.
@MainActor
private final class Wearer {
    struct Stuck: Error {
        let page: String?
    }

    let folder = FileManager.default.temporaryDirectory.appendingPathComponent(UUID().uuidString)
    var effects: [AppEffect] = []
    private var model: AppModel?

    init() async throws {
        let walker = SimulatorOptions(affected: .left, speed: 12)
        let radio = try await simulateInsoles(options: walker).radio()
        let app = try startCompanionApp(options: AppOptions(folder: folder.path))
        model = AppModel(app: app) { [weak self] effect in
            self?.effects.append(effect)
            if effect == .askForRadio { app.giveRadio(radio: radio) }
            if case .say(let speech) = effect { app.said(speechId: speech.id) }
        }
    }

    var page: AppPage? { model?.page }
    var items: [AppItem] { page?.items ?? [] }
    var panels: [AppPanel] { items.compactMap { if case .panel(let it) = $0 { it } else { nil } } }
    var live: AppFeet? { items.compactMap { if case .feet(let it) = $0 { it } else { nil } }.first }
    var steps: Int { Int(live?.steps.filter(\.isNumber) ?? "") ?? 0 }

    /// The time limit only ends a test that hangs.
    func until(_ isSo: @MainActor () -> Bool) async throws {
        let deadline = ContinuousClock.now + .seconds(240)
        while !isSo() {
            if ContinuousClock.now > deadline { throw Stuck(page: page?.key) }
            try await Task.sleep(for: .milliseconds(5))
        }
    }

    /// Presses each button once it is there, and waits until it has gone or changed.
    func tap(_ keys: String...) async throws {
        for key in keys {
            try await until { button(key) != nil }
            let (pageId, before) = (page?.id ?? 0, button(key))
            model?.app.press(pageId: pageId, key: key)
            try await until { page?.id != pageId || button(key) != before }
        }
    }

    func leave() {
        model?.app.shutDown()
        try? FileManager.default.removeItem(at: folder)
    }

    private func button(_ key: String) -> AppButton? {
        let rows: [AppButton?] = items.map { if case .button(let it) = $0 { it } else { nil } }
        return (rows + [page?.main, page?.leftKey, page?.rightKey]).first { $0?.key == key } ?? nil
    }
}

/// The flows themselves are tested in the core.
final class JourneyTests: XCTestCase, @unchecked Sendable {
    @MainActor func testFromTheFirstRunThroughPairingAndAWalkToTheFeedback() async throws {
        let wearer = try await Wearer()
        defer { wearer.leave() }
        try await wearer.tap("begin", "left-side", "right-hand", "find-insoles")
        try await wearer.tap("insole-0", "insole-1", "use-these", "done")
        try await wearer.tap("menu", "settings", "cues", "speech", "sound", "metronome")
        try await wearer.tap("back", "back", "back", "start")

        try await wearer.until { wearer.live?.feet.allSatisfy { !$0.spots.isEmpty } == true }
        let foot = try XCTUnwrap(wearer.live?.feet.first)
        XCTAssertEqual(Sole.of(foot).blots.count, 2 * foot.spots.count)
        let before = wearer.steps
        try await wearer.until { wearer.steps >= before + 80 }
        try await wearer.until {
            wearer.effects.contains {
                if case .say(let speech) = $0 { speech.text == "Left heel first." } else { false }
            }
        }
        try await wearer.tap("stop", "yes-stop")
        try await wearer.until { wearer.page?.key == "result" }
        for last in [AppEffect.beat(sound: nil), .duck(isOn: false), .keepRunning(notice: nil)] {
            XCTAssertTrue(wearer.effects.suffix(4).contains(last), "\(last)")
        }
        let store = try await openStore(at: wearer.folder.appendingPathComponent("evenstep.db"))
        let sessions = try await store.sessions()
        let shown = wearer.panels.first?.number?.filter(\.isNumber)
        XCTAssertEqual(sessions.map { "\($0.steps)" }, [shown])

        try await wearer.tap("next", "medium", "skip", "high", "medium", "next", "next")
        let answers = try await store.checkIns().map(\.answers)
        XCTAssertEqual(answers, [CheckIn(tiredness: .medium, pain: .high, confidence: .medium)])
        let figure = try XCTUnwrap(wearer.panels.first?.feet.first)
        XCTAssertEqual(Sole.of(figure, playedS: nil).trail.count, figure.frames.count)
        XCTAssertEqual(Sole.of(figure, playedS: 0).trail.count, 1)
        XCTAssertGreaterThan(Sole.of(figure, playedS: 1).shades.count, figure.zones.count)
        try await wearer.tap("next", "done")
        XCTAssertEqual(wearer.page?.key, "home")
    }

    func testTheMiddleKeyGoesDownInStepsAndThenToTheTop() {
        XCTAssertNil(scrollTarget(top: 0, height: 500, window: 500))
        XCTAssertEqual(scrollTarget(top: 0, height: 1100, window: 500), 0.5)
        XCTAssertEqual(scrollTarget(top: -400, height: 1100, window: 500), 1)
        XCTAssertEqual(scrollTarget(top: -600, height: 1100, window: 500), 0)
    }
}
