import Evenstep

/// What went wrong, in the wearer's words.
struct Trouble {
    var title: String
    var text: String
    var icon: Icon
    /// Whether it is put right in the phone's settings.
    var isInSettings: Bool

    init(_ error: Error) { self.init((error as? EvenstepError)?.problem ?? .storageFailed) }

    init(_ problem: Problem) {
        (title, text, icon) = Trouble.words(for: problem)
        isInSettings = [.bluetoothOff, .bluetoothFailed, .permissionDenied, .storageFull].contains(
            problem)
    }

    private static func words(for problem: Problem) -> (String, String, Icon) {
        switch problem {
        case .bluetoothOff: (Words.bluetoothOff, Words.bluetoothOffText, .bluetooth)
        case .bluetoothFailed: (Words.bluetoothStuck, Words.bluetoothStuckText, .bluetooth)
        case .bluetoothAbsent: (Words.noBluetooth, Words.noBluetoothText, .bluetooth)
        case .permissionDenied: (Words.refused, Words.refusedText, .lock)
        case .notAPair: (Words.notAPair, Words.notAPairText, .steps)
        case .outOfReach, .disconnected, .noData: (Words.noAnswer, Words.noAnswerText, .insole)
        case .unsupportedInsole: (Words.unsupported, Words.updateText, .insole)
        case .newerRelease: (Words.newer, Words.updateText, .phone)
        case .storageFull: (Words.full, Words.fullText, .phone)
        default: (Words.failed, Words.failedText, .warning)
        }
    }
}

extension AppModel {
    func showTrouble(_ trouble: Trouble, retry: @escaping Run) {
        let page = troublePage(trouble) {
            self.navigator.back()
            retry()
        }
        navigator.push(page)
    }

    func troublePage(_ trouble: Trouble, retry: @escaping Run) -> Page {
        let settings = Action(Words.openSettings, .settings) { self.phone.openSettings() }
        return Page(
            title: trouble.title, icon: trouble.icon, text: trouble.text,
            items: trouble.isInSettings ? [.action(settings)] : [],
            main: Action(Words.tryAgain, .again, style: .strong, run: retry))
    }
}
