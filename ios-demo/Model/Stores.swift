import Evenstep
import Foundation
import Observation

/// The wearer's database, and a second one for practice, so that nothing made up is ever mixed in.
@MainActor @Observable
final class Stores {
    let real: Store
    private let practice: Store
    private let folder: URL
    private let practiceSpeed: Double
    private(set) var profile = Profile()
    private(set) var cues = CueSettings()
    private(set) var isPractice = false

    var current: Store { isPractice ? practice : real }

    init(folder: URL, practiceSpeed: Double, clock: WallClock) async throws {
        real = try await openStore(at: folder.appendingPathComponent("evenstep.db"), clock: clock)
        practice = try await openStore(
            at: folder.appendingPathComponent("practice.db"), clock: clock)
        self.folder = folder
        self.practiceSpeed = practiceSpeed
        try await load()
    }

    private func load() async throws {
        profile = try await real.profile()
        cues = try await real.cueSettings()
        isPractice = try await practice.pairing() != nil
    }

    func save(_ change: (inout Profile, inout CueSettings) -> Void) async throws {
        var (profile, cues) = (profile, cues)
        change(&profile, &cues)
        for store in [real, practice] {
            try await store.setProfile(profile: profile)
            try await store.setCueSettings(settings: cues)
        }
        try await load()
    }

    /// A note is real even during practice, whose screens get a copy.
    func addNote(author: String, text: String) async throws {
        _ = try await real.addNote(author: author, text: text)
        if isPractice { _ = try await practice.addNote(author: author, text: text) }
    }

    func delete(_ note: Note) async throws {
        let copy = try await practice.notes().first {
            ($0.author, $0.text) == (note.author, note.text)
        }
        if let copy { try await practice.deleteNote(id: copy.id) }
        try await real.deleteNote(id: note.id)
    }

    func simulatedRadio() async throws -> Radio {
        let weaker: Foot = profile.affected == .right ? .right : .left
        let walker = SimulatorOptions(affected: weaker, speed: practiceSpeed)
        return try await simulateInsoles(options: walker).radio()
    }

    func beginPractice() async throws {
        try await endPractice()
        try await practice.addSimulatedHistory(weeks: 6)
        let radio = try await simulatedRadio()
        let found = try await radio.findInsoles(seconds: 0.5)
        guard found.count == 2 else { throw EvenstepError.Failed(problem: .outOfReach, detail: "") }
        _ = try await practice.pair(radio: radio, one: found[0].insole, other: found[1].insole)
        try await load()
    }

    func endPractice() async throws {
        try await practice.deleteEverything()
        try await save { _, _ in }
    }

    func deleteEverything() async throws {
        try await practice.deleteEverything()
        try await real.deleteEverything()
        // The SDK leaves a database that it found damaged and set aside.
        for name in try FileManager.default.contentsOfDirectory(atPath: folder.path)
        where name.contains(".corrupt-") {
            try FileManager.default.removeItem(at: folder.appendingPathComponent(name))
        }
        try await load()
    }
}
