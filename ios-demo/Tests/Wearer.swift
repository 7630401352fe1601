import Evenstep
import Foundation
import XCTest

@testable import DemoModel

/// Stands in for iOS. Its Bluetooth reaches the SDK's simulated insoles.
@MainActor
final class TestPhone: Phone, Speaker {
    let insoles: Simulator
    var home: URL
    var isBackedUp = false
    var isWalking = false
    var settingsOpened = 0
    var shared = ""
    var said: [String] = []
    var chimes: [Chime] = []
    var buzzes: [Chime] = []
    var beatPerMinute: Double?
    var speaker: Speaker { self }

    init(insoles: Simulator, home: URL) { (self.insoles, self.home) = (insoles, home) }

    func folder() throws -> URL {
        try FileManager.default.createDirectory(at: home, withIntermediateDirectories: true)
        return home
    }

    func setBackedUp(_ isOn: Bool) { isBackedUp = isOn }
    func radio() -> Radio { insoles.radio() }
    func setWalking(_ isWalking: Bool) { self.isWalking = isWalking }
    func openSettings() { settingsOpened += 1 }
    func share(text: String) { shared = text }
    func share(report html: String) { shared = html }
    func forgetReport() { shared = "" }
    func chime(_ chime: Chime) { chimes.append(chime) }
    func say(_ text: String, then done: @escaping Run) { said.append(text) }
    func hush() {}
    func buzz(_ chime: Chime) { buzzes.append(chime) }
    func beat(perMinute: Double?) { beatPerMinute = perMinute }
}

/// Starts on a Thursday morning, so that no test meets midnight or depends on the day of the week.
private final class MorningClock: WallClock {
    private let started = ContinuousClock.now

    func now() -> Moment {
        let sinceMs = Int64((ContinuousClock.now - started) / .milliseconds(1))
        return Moment(unixMs: 1_779_962_400_000 + sinceMs, utcOffsetS: 0)
    }
}

/// Uses the app by pressing the buttons of its pages, against the real library.
@MainActor
final class Wearer {
    private static let speed = 12.0
    let phone: TestPhone
    private(set) var model: AppModel
    private let folder: URL
    private let clock = MorningClock()

    struct Stuck: Error {
        let page: String
    }

    init(in parent: URL = FileManager.default.temporaryDirectory) async throws {
        folder = parent.appendingPathComponent(UUID().uuidString)
        let walker = SimulatorOptions(affected: .left, speed: Wearer.speed)
        phone = TestPhone(insoles: try await simulateInsoles(options: walker), home: folder)
        model = AppModel(phone: phone, practiceSpeed: Wearer.speed, clock: clock)
        try await until { !model.isBusy }
    }

    deinit { try? FileManager.default.removeItem(at: folder) }

    var title: String { model.page.title }
    var cards: [Card] {
        model.page.items.compactMap { if case .feedback(let card) = $0 { card } else { nil } }
    }
    var rows: [Action] {
        model.page.items.compactMap { if case .action(let action) = $0 { action } else { nil } }
    }
    var steps: Int32 { model.walk?.status.steps ?? 0 }

    func launchAgain() async throws {
        model = AppModel(phone: phone, practiceSpeed: Wearer.speed, clock: clock)
        try await until { !model.isBusy }
    }

    /// The time limit only ends a test that hangs.
    func until(_ isSo: @MainActor () async throws -> Bool) async throws {
        let deadline = ContinuousClock.now + .seconds(240)
        while try await !isSo() {
            if ContinuousClock.now > deadline { throw Stuck(page: model.page.spoken) }
            try await Task.sleep(for: .milliseconds(5))
        }
    }

    func tap(_ labels: String...) async throws {
        for label in labels {
            let all = rows + (model.keys(around: nil) + [model.page.main]).compactMap { $0 }
            try XCTUnwrap(all.first { $0.label == label }, "no \(label) in: \(model.page.spoken)")
                .run()
            try await until { !model.isBusy }
        }
    }

    func type(_ text: String, in label: String) {
        for case .field(let field) in model.page.items where field.label == label {
            field.enter(text)
        }
    }

    func answerFirstQuestions() async throws {
        try await tap(Words.begin, Words.leftSide, Words.rightHand)
    }

    func pair() async throws {
        try await tap(Words.findInsoles)
        try await until { rows.count == 2 }
        try await tap(Words.leftInsole, Words.rightInsole, Words.useThese, Words.done)
    }

    func walk(steps wanted: Int32) async throws {
        try await tap(Words.start)
        try await walkOn(steps: wanted)
    }

    /// Counts from when both insoles work. On a busy machine, one may connect long before the other.
    func walkOn(steps wanted: Int32) async throws {
        try await until { model.walk?.feet.allSatisfy(\.isWorking) == true }
        let before = steps
        try await until { steps >= before + wanted }
    }

    func setUpAndWalk(steps: Int32) async throws {
        try await answerFirstQuestions()
        try await pair()
        try await walk(steps: steps)
    }

    func goHome() async throws {
        while model.canGoBack { try await tap(Words.back) }
    }
}
