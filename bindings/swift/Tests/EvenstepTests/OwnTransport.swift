import Evenstep
import Foundation

/// Two insoles of the open profile with a heel and a ball sensor, written from its manual alone.
/// Each stands for 0.6 s of every second.
final class OwnTransport: Transport {
    static let service = "e7e50000-6c1b-4f0e-9a52-3d8b1f7c44a1"
    static let data = "E7E50001-6C1B-4F0E-9A52-3D8B1F7C44A1"

    let scan = Shared<ScanSink?>(nil)
    let failure = Shared<Error?>(nil)
    let links = Shared<[String: LinkSink]>([:])
    private let started = ContinuousClock.now

    var isScanning: Bool { scan.value != nil }

    func check() async throws {
        if let error = failure.value { throw error }
    }

    func startScan(sink: ScanSink) async {
        scan.change { $0 = sink }
        for id in ["left", "right"] {
            sink.heard(advertisement: Advertisement(id: id, services: [Self.service]))
        }
    }

    func stopScan() async { scan.change { $0 = nil } }

    func connect(id: String, sink: LinkSink) async -> Int32 {
        links.change { $0[id] = sink }
        return 247
    }

    func read(id: String, characteristic: String) async -> Data { Data([80]) }

    func subscribe(id: String, characteristic: String) async {}

    func disconnect(id: String) async { links.change { $0[id] = nil } }

    func write(id: String, characteristic: String, value: Data) async {
        guard let sink = links.value[id] else { return }
        let side: UInt8 = id == "left" ? 0 : 1
        if value.first == 0x41 {
            var description: [UInt8] = [1, 1, side, 0, 1, 0x10, 0x27, 0, 0, 0, 0, 0x80, 0x40]
            description += [UInt8](repeating: 0, count: 8)
            description += [0, 1, 2, 0, 0xe8, 3, 0x88, 0x13, 0, 0, 0x4c, 0x1d, 0xa0, 0x0f, 0, 0]
            sink.notified(characteristic: Self.data, value: Data(description))
        } else if value.first == 0x42 {
            Task { try await stream(id, side: Int(side), to: sink) }
        }
    }

    private func stream(_ id: String, side: Int, to sink: LinkSink) async throws {
        let now = { Int((ContinuousClock.now - self.started) / .milliseconds(10)) }
        var tick = now()
        while links.value[id] === sink {
            while tick < now() {
                let phase = (tick + 50 * side) % 100
                let heel = phase < 60 ? 180 - 3 * phase : 0
                let ball = phase < 60 ? 3 * phase : 0
                let packet = [2, tick * 10, (tick * 10) >> 8, heel, ball]
                let bytes = packet.map { UInt8(truncatingIfNeeded: $0) }
                sink.notified(characteristic: Self.data, value: Data(bytes))
                tick += 1
            }
            try await Task.sleep(for: .milliseconds(10))
        }
    }
}
