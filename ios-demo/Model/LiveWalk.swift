import Evenstep
import Observation

/// A walk under way, as state for the screen.
@MainActor @Observable
final class LiveWalk {
    let feet = [LiveFoot(.left), LiveFoot(.right)]
    let isSimulated: Bool
    private(set) var status: WalkStatus
    /// The last reminder, for someone who looks rather than listens.
    private(set) var cueText: String?
    private var isWatched = true
    private let walk: Walk

    init(_ walk: Walk, isSimulated: Bool) {
        self.walk = walk
        self.isSimulated = isSimulated
        status = walk.status()
    }

    var count: String { "\(status.steps)" }
    var stepsLabel: String { status.steps == 1 ? Words.step : Words.steps }
    var stepsText: String { "\(count) \(stepsLabel)" }

    /// Keeps the state fresh and plays the cues until the walk ends. It needs no view.
    func follow(on phone: Phone) async {
        phone.setWalking(true)
        var beat: Double?
        for await event in walk.events {
            switch event {
            case .statusChanged:
                refresh()
                if status.beatsPerMinute != beat {
                    phone.speaker.beat(perMinute: status.beatsPerMinute)
                }
                beat = status.beatsPerMinute
            case .pressureChanged(let frame):
                let foot = feet[frame.foot == .left ? 0 : 1]
                if isWatched && foot.isWorking && !status.paused { foot.spots = frame.spots }
            case .cueGiven(let cue):
                phone.speaker.play(cue)
                let reminders: [CueKind] = [.heelFirst, .pushOff, .evenSteps, .better]
                cueText = reminders.contains(cue.kind) ? cue.text : nil
            default:
                break
            }
        }
        phone.speaker.beat(perMinute: nil)
        phone.setWalking(false)
    }

    /// A dark screen needs no pressure, and must not wake up to an old picture.
    func setWatched(_ isWatched: Bool) {
        self.isWatched = isWatched
        walk.setWatched(watched: isWatched)
        (feet[0].spots, feet[1].spots) = ([], [])
    }

    func setPaused(_ isPaused: Bool) {
        if isPaused { walk.pause() } else { walk.resume() }
        refresh()
    }

    /// An event's own status may be from before a pause that is already on the screen.
    private func refresh() {
        status = walk.status()
        feet[0].take(status.left)
        feet[1].take(status.right)
        if status.paused { (feet[0].spots, feet[1].spots, cueText) = ([], [], nil) }
    }

    /// Ends the walk. Another call tries again to save what could not be.
    func stop() async throws -> WalkResult { try await walk.stop() }
}

/// One insole during a walk.
@MainActor @Observable
final class LiveFoot {
    let side: Foot
    let outline: [SolePoint]
    var spots: [Spot] = []
    private(set) var status = InsoleStatus(link: .connecting)
    private var hasWorked = false

    init(_ side: Foot) {
        self.side = side
        outline = soleOutline(foot: side)
    }

    var isWorking: Bool { status.link == .streaming }
    var isLost: Bool { hasWorked && !isWorking && status.link != .closed }
    var name: String { side == .left ? Words.left : Words.right }
    var linkText: String { isWorking ? Words.linked : isLost ? Words.lost : Words.linking }
    var linkIcon: Icon { isWorking ? .tick : isLost ? .cross : .clock }

    var batteryText: String? {
        guard isWorking, let battery = status.battery else { return nil }
        return battery.low ? Words.batteryLow : battery.percent.map { "\(Words.battery) \($0)%" }
    }

    var spoken: String {
        ["\(name): \(linkText)", batteryText].compactMap { $0 }.joined(separator: ". ")
    }

    func take(_ newest: InsoleStatus) {
        status = newest
        // Old pressure must not pass for live pressure.
        if isWorking { hasWorked = true } else { spots = [] }
    }
}
