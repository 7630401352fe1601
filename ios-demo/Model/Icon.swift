import Evenstep

/// The name of a system symbol, or of a drawing in Pictures.xcassets.
enum Icon: String, CaseIterable {
    case heel, toes, insole, even, bluetooth, low, medium, high
    case clock, star, plus, minus, bell, lock, calendar
    case steps = "shoeprints.fill"
    case goal = "flag"
    case rest = "chair"
    case feeling = "heart"
    case call = "phone"
    case warning = "exclamationmark.triangle"
    case note = "text.bubble"
    case chart = "chart.bar"
    case back = "arrow.left"
    case next = "arrow.right"
    case down = "arrow.down"
    case up = "arrow.up"
    case both = "arrow.left.and.right"
    case again = "arrow.clockwise"
    case menu = "line.3.horizontal"
    case voice = "speaker.wave.2"
    case play = "play.fill"
    case stop = "stop.fill"
    case pause = "pause.fill"
    case tick = "checkmark"
    case cross = "xmark"
    case question = "questionmark.circle"
    case phone = "iphone"
    case buzz = "iphone.radiowaves.left.and.right"
    case beat = "metronome"
    case settings = "gearshape"
    case share = "square.and.arrow.up"
    case cloud = "icloud"
    case bin = "trash"
    case person = "figure.stand"

    var isDrawing: Bool {
        [.heel, .toes, .insole, .even, .bluetooth, .low, .medium, .high].contains(self)
    }

    static func of(_ picture: Picture) -> Icon {
        let icons: [Picture: Icon] = [
            .steps: .steps, .clock: .clock, .goal: .goal, .star: .star, .even: .even, .heel: .heel,
            .toes: .toes, .rest: .rest, .feeling: .feeling, .call: .call, .warning: .warning,
            .chart: .chart, .insole: .insole,
        ]
        return icons[picture] ?? .note
    }
}
