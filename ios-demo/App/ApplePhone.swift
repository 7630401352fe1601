import CoreBluetooth
import Evenstep
import UIKit

@MainActor
final class ApplePhone: Phone {
    private let audio = AppleSpeaker()
    private let backupKey = "isBackedUp"
    private let report = URL.temporaryDirectory.appending(path: "evenstep-report.html")

    var speaker: Speaker { audio }
    var isBackedUp: Bool { UserDefaults.standard.bool(forKey: backupKey) }

    func folder() throws -> URL {
        var folder = URL.applicationSupportDirectory.appending(path: "Evenstep")
        // New files take their folder's protection. This one allows writing while locked.
        let protection = FileProtectionType.completeUntilFirstUserAuthentication
        try FileManager.default.createDirectory(
            at: folder, withIntermediateDirectories: true, attributes: [.protectionKey: protection])
        var values = URLResourceValues()
        values.isExcludedFromBackup = !isBackedUp
        try folder.setResourceValues(values)
        return folder
    }

    func setBackedUp(_ isOn: Bool) throws {
        UserDefaults.standard.set(isOn, forKey: backupKey)
        _ = try folder()
    }

    func radio() async throws -> Radio {
        if CBManager.authorization == .notDetermined {
            // Making a manager brings up the question, and the wearer may take their time over it.
            let asking = CBCentralManager()
            while CBManager.authorization == .notDetermined && asking.state != .unsupported {
                try await Task.sleep(for: .milliseconds(200))
            }
        }
        if CBManager.authorization == .denied || CBManager.authorization == .restricted {
            throw EvenstepError.Failed(problem: Problem.permissionDenied, detail: "")
        }
        return try Radio.system()
    }

    func setWalking(_ isWalking: Bool) {
        // The screen goes off in a pocket, so that nothing is pressed.
        UIDevice.current.isProximityMonitoringEnabled = isWalking
        if isWalking { audio.activate() }
    }

    func openSettings() {
        guard let url = URL(string: UIApplication.openSettingsURLString) else { return }
        UIApplication.shared.open(url)
    }

    func share(text: String) { offer(text) }

    func share(report html: String) throws {
        try html.write(to: report, atomically: true, encoding: .utf8)
        offer(report)
    }

    func forgetReport() { try? FileManager.default.removeItem(at: report) }

    private func offer(_ thing: Any) {
        let sheet = UIActivityViewController(activityItems: [thing], applicationActivities: nil)
        let scene = UIApplication.shared.connectedScenes.first as? UIWindowScene
        scene?.keyWindow?.rootViewController?.present(sheet, animated: true)
    }
}
