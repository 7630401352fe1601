import Evenstep
import Foundation

func quickStart(database: URL) async throws -> Screen {
    let store = try await openStore(at: database)
    try await store.setCueSettings(settings: CueSettings(speech: true))
    // With real insoles: try Radio.system()
    let walker = SimulatorOptions(affected: .left, speed: 10)
    let radio = try await simulateInsoles(options: walker).radio()
    let found = try await radio.findInsoles(seconds: 1)
    _ = try await store.pair(radio: radio, one: found[0].insole, other: found[1].insole)

    let walk = try await store.startWalk(radio: radio)
    for await event in walk.events {
        if case .cueGiven(let cue) = event { print(cue.text) }
        if walk.status().steps >= 60 { break }
    }
    _ = try await walk.stop()
    return try await store.screen(kind: .result)
}
