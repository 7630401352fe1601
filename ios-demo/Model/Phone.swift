import Evenstep
import Foundation

/// What the app needs of iOS. Tests stand in for it, and use the real SDK for all the rest.
@MainActor
protocol Phone: AnyObject {
    var speaker: Speaker { get }
    var isBackedUp: Bool { get }

    /// A folder that can be written while the phone is locked.
    func folder() throws -> URL
    func setBackedUp(_ isOn: Bool) throws
    /// Asks the wearer if need be, and throws if Bluetooth is not permitted.
    func radio() async throws -> Radio
    /// Readies the phone for a pocket, or puts it back as it was.
    func setWalking(_ isWalking: Bool)
    func openSettings()
    func share(text: String)
    func share(report html: String) throws
    func forgetReport()
}

/// The phone's sound, voice and vibration.
@MainActor
protocol Speaker: AnyObject {
    func chime(_ chime: Chime)
    /// Cuts off whatever was being said.
    func say(_ text: String, then done: @escaping Run)
    func hush()
    func buzz(_ chime: Chime)
    /// Starts a beat, or with nil stops it.
    func beat(perMinute: Double?)
}
