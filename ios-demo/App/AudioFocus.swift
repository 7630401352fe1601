import AVFoundation

/// Lowers other apps' sound while the app wants to be heard, and says when a call has the sound.
@MainActor
final class AudioFocus {
    private(set) var isInCall = false
    private let audio = AVAudioSession.sharedInstance()
    private let onCall: (Bool) -> Void
    private var watching: Task<Void, Never>?
    private var isActive = false

    init(onCall: @escaping (Bool) -> Void) {
        self.onCall = onCall
        // A session that mixes with others may become active in the background, and these two do.
        try? audio.setCategory(
            .playback, mode: .voicePrompt,
            options: [.duckOthers, .interruptSpokenAudioAndMixWithOthers])
        _ = NotificationCenter.default.addObserver(
            forName: AVAudioSession.interruptionNotification, object: nil, queue: .main
        ) { [weak self] news in
            let kind = news.userInfo?[AVAudioSessionInterruptionTypeKey] as? UInt
            guard let self, kind == AVAudioSession.InterruptionType.began.rawValue else { return }
            Task { @MainActor in self.interrupted() }
        }
    }

    /// Others are lowered for as long as the session is active.
    func want(_ isWanted: Bool) {
        watching?.cancel()
        watching = nil
        guard isWanted else {
            try? audio.setActive(false, options: .notifyOthersOnDeactivation)
            isActive = false
            return report(inCall: false)
        }
        look()
        // iOS does not promise to say when an interruption has ended, so this looks each second.
        watching = Task {
            while (try? await Task.sleep(for: .seconds(1))) != nil { look() }
        }
    }

    private func interrupted() {
        isActive = false
        report(inCall: watching != nil)
    }

    private func look() {
        // A call or Siri asks for short prompts, or for none.
        let isFree = audio.promptStyle == .normal
        if isFree && !isActive { isActive = (try? audio.setActive(true)) != nil }
        report(inCall: !(isFree && isActive))
    }

    private func report(inCall: Bool) {
        if inCall != isInCall { onCall(inCall) }
        isInCall = inCall
    }
}
