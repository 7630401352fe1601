import Evenstep
import Foundation
import XCTest

let environment = ProcessInfo.processInfo.environment

func fixture(_ name: String) throws -> URL {
    let folder = try XCTUnwrap(environment["EVENSTEP_FIXTURES"], "run `cargo xtask test swift`")
    return URL(fileURLWithPath: folder).appendingPathComponent(name)
}

/// A value that several threads use.
final class Shared<Value>: @unchecked Sendable {
    private let lock = NSLock()
    private var stored: Value

    init(_ value: Value) { stored = value }

    var value: Value { change { $0 } }

    func change<Result>(_ change: (inout Value) -> Result) -> Result {
        lock.withLock { change(&stored) }
    }
}

struct Fault: Error {}

/// Waits for four minutes or more, which only a failing test takes.
func eventually(_ condition: () async throws -> Bool) async throws {
    for _ in 0..<12_000 {
        if try await condition() { return }
        try await Task.sleep(for: .milliseconds(20))
    }
    throw Fault()
}

func assertFails<Value>(
    _ problem: Problem, line: UInt = #line, _ call: () async throws -> Value
) async {
    do {
        _ = try await call()
        XCTFail("expected \(problem)", line: line)
    } catch {
        XCTAssertEqual((error as? EvenstepError)?.problem, problem, "\(error)", line: line)
    }
}

extension Walk {
    /// Listens until an event passes the test. The time limit only ends a test that hangs.
    func listen(for test: @escaping @Sendable (WalkEvent) -> Bool) async throws {
        let listener = Task { await events.contains(where: test) }
        let timer = Task {
            try await Task.sleep(for: .seconds(240))
            listener.cancel()
        }
        defer { timer.cancel() }
        guard await listener.value else { throw Fault() }
    }

    func until(_ test: @escaping @Sendable (WalkStatus) -> Bool) async throws {
        try await listen { if case .statusChanged(let status) = $0 { test(status) } else { false } }
    }

    /// Waits for more steps on both insoles. On a busy machine, one may connect long before the other.
    func walkOn(steps: Int32) async throws {
        try await until { $0.left.link == .streaming && $0.right.link == .streaming }
        let before = status().steps
        try await until { $0.steps >= before + steps }
    }
}

extension Simulator {
    /// Keeps insoles away until `bringBack`. A short loss could be over before a test had seen it.
    func lose(_ feet: Foot...) throws {
        for foot in feet { try dropOut(foot: foot, seconds: 86_400) }
    }

    func bringBack(_ feet: Foot...) throws {
        for foot in feet { try dropOut(foot: foot, seconds: 0) }
    }
}

class StoreTestCase: XCTestCase {
    let folder = FileManager.default.temporaryDirectory.appendingPathComponent(UUID().uuidString)

    override func setUpWithError() throws {
        try FileManager.default.createDirectory(at: folder, withIntermediateDirectories: true)
    }

    override func tearDownWithError() throws { try FileManager.default.removeItem(at: folder) }

    func file(_ name: String) -> URL { folder.appendingPathComponent(name) }

    func open() async throws -> Store { try await openStore(at: file("walks.db")) }

    func paired(with radio: Radio) async throws -> Store {
        let store = try await open()
        var found: [String: Insole] = [:]
        for try await sighting in radio.sightings {
            found[sighting.insole.id] = sighting.insole
            if found.count == 2 { break }
        }
        let insoles = Array(found.values)
        _ = try await store.pair(radio: radio, one: insoles[0], other: insoles[1])
        return store
    }
}
