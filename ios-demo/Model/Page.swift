import Evenstep
import Observation

typealias Run = @MainActor () -> Void
typealias Work = @MainActor () async throws -> Void

/// What one screen shows, from the top down. The same values are drawn and read aloud.
@MainActor
struct Page {
    var title: String
    /// A large picture above the title.
    var icon: Icon?
    /// Sentences under the title, one a line.
    var text: String?
    var items: [Item] = []
    /// Stays under the thumb while the rest scrolls.
    var main: Action?
    var isSimulated = false
    /// The key that takes the place of Back.
    var corner: Action?

    var spoken: String {
        let parts = [title, text ?? ""] + items.map(\.spoken) + [main?.spoken ?? ""]
        let lines = parts.flatMap { $0.split(separator: "\n") }
        return lines.map { ".?!".contains($0.last ?? ".") ? "\($0)" : "\($0)." }.joined(
            separator: " ")
    }
}

extension Page {
    /// A page for one of the SDK's screens.
    init(_ screen: Screen, after: [Action] = [], main: Action? = nil) {
        self.init(
            title: screen.title, text: screen.simulatedNotice,
            items: screen.cards.map(Item.feedback) + after.items, main: main,
            isSimulated: screen.simulatedNotice != nil)
    }
}

/// One thing in a page's column.
enum Item {
    case feedback(Card)
    case message(Message)
    case feet(LiveWalk)
    case field(Field)
    case action(Action)

    @MainActor var spoken: String {
        switch self {
        case .feedback(let card): card.spoken
        case .message(let message): message.text
        case .feet(let walk): ([walk.stepsText] + walk.feet.map(\.spoken)).joined(separator: "\n")
        case .field(let field): "\(field.label)\n\(field.text)"
        case .action(let action): action.spoken
        }
    }
}

/// A message of the app's own.
struct Message {
    var icon: Icon
    var text: String
    var tone = Tone.plain
}

/// A box to type in. The SDK takes up to 2,000 characters.
@MainActor @Observable
final class Field {
    let label: String
    let lines: Int
    private(set) var text = ""
    private let mostCharacters: Int

    init(_ label: String, lines: Int, mostCharacters: Int) {
        self.label = label
        self.lines = lines
        self.mostCharacters = mostCharacters
    }

    func enter(_ typed: String) { text = String(typed.unicodeScalars.prefix(mostCharacters)) }
}

enum Style {
    case plain, strong, huge, danger, toggle, choice
}

struct Action {
    var label: String
    var icon: Icon
    var detail: String?
    var style: Style
    /// For a toggle or a choice.
    var isOn: Bool
    var run: Run

    init(
        _ label: String, _ icon: Icon, detail: String? = nil, style: Style = .plain,
        isOn: Bool = false, run: @escaping Run
    ) {
        (self.label, self.icon, self.detail) = (label, icon, detail)
        (self.style, self.isOn, self.run) = (style, isOn, run)
    }

    static func next(_ run: @escaping Run) -> Action {
        Action(Words.next, .next, style: .strong, run: run)
    }

    static func done(_ run: @escaping Run) -> Action {
        Action(Words.done, .tick, style: .strong, run: run)
    }

    /// The key that does what a swipe would, for a column whose top lies this far down its window.
    /// `move` gets a share of the whole way down.
    static func scroll(
        top: Double, height: Double, window: Double, move: @escaping @MainActor (Double) -> Void
    ) -> Action? {
        let way = height - window
        guard way > 1 else { return nil }
        if -top > way - 1 { return Action(Words.top, .up) { move(0) } }
        return Action(Words.down, .down) { move(min(1, (0.6 * window - top) / way)) }
    }

    var state: String? {
        switch style {
        case .toggle: isOn ? Words.on : Words.off
        case .choice: isOn ? Words.chosen : Words.notChosen
        default: nil
        }
    }

    var spoken: String { [label, detail, state].compactMap { $0 }.joined(separator: "\n") }
}

extension [Action] {
    var items: [Item] { map(Item.action) }
}
