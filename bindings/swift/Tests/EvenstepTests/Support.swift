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

/// Waits for up to a minute, which only a failing test takes.
func eventually(_ condition: () async throws -> Bool) async throws {
    for _ in 0..<3000 {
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
    /// Hands over every event until a status passes the test, and gives up after a minute.
    func listen(
        until test: @escaping @Sendable (WalkStatus) -> Bool,
        each: @escaping @Sendable (WalkEvent) -> Void = { _ in }
    ) async throws {
        let listener = Task {
            for await event in events {
                each(event)
                if case .statusChanged(let status) = event, test(status) { return true }
            }
            return false
        }
        let timer = Task {
            try await Task.sleep(for: .seconds(60))
            listener.cancel()
        }
        defer { timer.cancel() }
        guard await listener.value else { throw Fault() }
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
