import Evenstep
import UIKit

/// Carries out the app's effects.
@MainActor
final class ApplePhone {
    private let app: CompanionApp
    private let speaker: AppleSpeaker
    private let report = URL.temporaryDirectory.appending(path: "evenstep-report.html")

    init(app: CompanionApp) {
        self.app = app
        speaker = AppleSpeaker(app: app)
    }

    /// iOS backs up the cloud copy, and leaves out the databases' folder beside it.
    static func options() -> AppOptions {
        var folder = URL.applicationSupportDirectory.appending(path: "Evenstep")
        let cloudCopy = URL.applicationSupportDirectory.appending(path: "cloud-copy.db")
        // New files take their folder's protection. This one allows writing while locked.
        let protection = FileProtectionType.completeUntilFirstUserAuthentication
        try? FileManager.default.createDirectory(
            at: folder, withIntermediateDirectories: true, attributes: [.protectionKey: protection])
        var values = URLResourceValues()
        values.isExcludedFromBackup = true
        try? folder.setResourceValues(values)
        // The first release kept the choice of backup here. An empty copy carries it over.
        if UserDefaults.standard.bool(forKey: "isBackedUp") {
            try? Data().write(to: cloudCopy, options: .withoutOverwriting)
            UserDefaults.standard.removeObject(forKey: "isBackedUp")
        }
        return AppOptions(folder: folder.path, cloudCopy: cloudCopy.path)
    }

    func carryOut(_ effect: AppEffect) {
        switch effect {
        case AppEffect.askForRadio: giveRadio()
        case AppEffect.keepRunning(let notice):
            // Bluetooth keeps the app running. This turns the screen off in a pocket.
            UIDevice.current.isProximityMonitoringEnabled = notice != nil
        case AppEffect.duck(let isOn): speaker.focus.want(isOn)
        case AppEffect.play(let sound): speaker.play(sound)
        case AppEffect.say(let speech): speaker.say(speech)
        case AppEffect.hush: speaker.hush()
        case AppEffect.beat(let sound): speaker.beat(sound)
        case AppEffect.vibrate(let patternMs): speaker.vibrate(times: patternMs.count / 2)
        case AppEffect.openSettings:
            guard let url = URL(string: UIApplication.openSettingsURLString) else { return }
            UIApplication.shared.open(url)
        case AppEffect.shareText(let text): offer(text)
        case AppEffect.shareReport(let html):
            let written: Void? = try? html.write(to: report, atomically: true, encoding: .utf8)
            if written != nil { offer(report) }
        case AppEffect.forgetReport: try? FileManager.default.removeItem(at: report)
        default: break
        }
    }

    /// iOS asks the wearer when the radio is first used, and the SDK waits for the answer.
    private func giveRadio() {
        do {
            app.giveRadio(radio: try Radio.system())
        } catch {
            app.refuseRadio(problem: (error as? EvenstepError)?.problem ?? Problem.bluetoothFailed)
        }
    }

    private func offer(_ thing: Any) {
        let sheet = UIActivityViewController(activityItems: [thing], applicationActivities: nil)
        let scene = UIApplication.shared.connectedScenes.first as? UIWindowScene
        scene?.keyWindow?.rootViewController?.present(sheet, animated: true)
    }
}
