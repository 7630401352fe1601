import Evenstep
import Foundation

/// Three signals that can be told apart from a pocket: by one, two or three notes or buzzes.
enum Chime {
    case reminder, praise, attention

    var notesHz: [Double] {
        switch self {
        case .reminder: [660]
        case .praise: [660, 880]
        case .attention: [660, 550, 440]
        }
    }
}

extension Speaker {
    /// Plays a cue in the ways that the SDK asks for.
    func play(_ cue: Cue) {
        var signal: Chime?
        switch cue.kind {
        case .metronomeStart, .metronomeStop: break
        case .better: signal = .praise
        case .insoleLost, .batteryLow: signal = .attention
        default: signal = .reminder
        }
        if cue.sound, let signal { chime(signal) }
        if cue.vibration, let signal { buzz(signal) }
        if cue.speech { say(cue.text) {} }
    }
}

/// Sounds as WAV files in memory.
enum Tones {
    static let rateHz = 22_050

    static func of(_ chime: Chime) -> Data {
        wav(chime.notesHz.flatMap { note(hz: $0, seconds: 0.22) })
    }

    /// One tick and the silence after it. Looping this keeps time better than any timer.
    static func beat(perMinute: Double) -> Data {
        let tick = note(hz: 1000, seconds: 0.05)
        let length = Int((Double(rateHz) * 60 / perMinute).rounded())
        return wav(tick + [Int16](repeating: 0, count: max(0, length - tick.count)))
    }

    private static func note(hz: Double, seconds: Double) -> [Int16] {
        let count = (Double(rateHz) * seconds).rounded(.down)
        let turn = 2 * Double.pi * hz / Double(rateHz)
        return stride(from: 0.0, to: count, by: 1).map { (i: Double) in
            // It fades in and out, or it would click.
            let loudness: Double = min(i / 100, 1 - i / count)
            return Int16(24_000 * loudness * sin(turn * i))
        }
    }

    private static func wav(_ samples: [Int16]) -> Data {
        var data = Data()
        func put(_ value: Int, bytes: Int) {
            data += (0..<bytes).map { UInt8(truncatingIfNeeded: value >> (8 * $0)) }
        }
        data += "RIFF".utf8
        put(36 + 2 * samples.count, bytes: 4)
        data += "WAVEfmt ".utf8
        // The chunk's size, plain samples, one channel, the rates, and 16 bits in 2 bytes.
        for (value, bytes) in [
            (16, 4), (1, 2), (1, 2), (rateHz, 4), (2 * rateHz, 4), (2, 2), (16, 2),
        ] {
            put(value, bytes: bytes)
        }
        data += "data".utf8
        put(2 * samples.count, bytes: 4)
        return data + samples.withUnsafeBytes { Data($0) }
    }
}
