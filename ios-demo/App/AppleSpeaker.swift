import AVFoundation
import AudioToolbox

/// Plays while the phone is locked or silenced, beside any music.
@MainActor
final class AppleSpeaker: NSObject, Speaker, AVSpeechSynthesizerDelegate {
    private let voice = AVSpeechSynthesizer()
    private var chiming: AVAudioPlayer?
    private var beating: AVAudioPlayer?
    private var saying: AVSpeechUtterance?
    private var onSaid: Run?

    override init() {
        super.init()
        voice.delegate = self
        // A phone call stops the beat, and nothing else would start it again.
        _ = NotificationCenter.default.addObserver(
            forName: AVAudioSession.interruptionNotification, object: nil, queue: .main
        ) { [weak self] news in
            let kind = news.userInfo?[AVAudioSessionInterruptionTypeKey] as? UInt
            guard let self, kind == AVAudioSession.InterruptionType.ended.rawValue else { return }
            Task { @MainActor in self.resume() }
        }
    }

    /// Only a session that mixes with others may become active in the background.
    func activate() {
        let audio = AVAudioSession.sharedInstance()
        try? audio.setCategory(.playback, mode: .default, options: [.mixWithOthers])
        try? audio.setActive(true)
    }

    func chime(_ chime: Chime) { chiming = start(Tones.of(chime), loops: 0) }

    func beat(perMinute: Double?) {
        beating?.stop()
        beating = perMinute.flatMap { start(Tones.beat(perMinute: $0), loops: -1) }
    }

    func say(_ text: String, then done: @escaping Run) {
        hush()
        activate()
        let utterance = AVSpeechUtterance(string: text)
        // A little slow, for listeners with aphasia.
        utterance.rate = 0.9 * AVSpeechUtteranceDefaultSpeechRate
        if !AVSpeechSynthesisVoice.currentLanguageCode().hasPrefix("en") {
            utterance.voice = AVSpeechSynthesisVoice(language: "en-GB")
        }
        saying = utterance
        onSaid = done
        voice.speak(utterance)
    }

    func hush() {
        voice.stopSpeaking(at: .immediate)
        finish()
    }

    /// Haptics stop in the background, and this older vibration does not.
    func buzz(_ chime: Chime) {
        Task {
            for _ in chime.notesHz {
                AudioServicesPlaySystemSound(kSystemSoundID_Vibrate)
                try? await Task.sleep(for: .milliseconds(600))
            }
        }
    }

    nonisolated func speechSynthesizer(
        _ synthesizer: AVSpeechSynthesizer, didFinish utterance: AVSpeechUtterance
    ) {
        let said = ObjectIdentifier(utterance)
        Task { @MainActor in
            if let current = self.saying, ObjectIdentifier(current) == said { self.finish() }
        }
    }

    private func finish() {
        onSaid?()
        onSaid = nil
        saying = nil
    }

    private func resume() {
        activate()
        beating?.play()
    }

    private func start(_ sound: Data, loops: Int) -> AVAudioPlayer? {
        activate()
        let player = try? AVAudioPlayer(data: sound)
        player?.numberOfLoops = loops
        player?.play()
        return player
    }
}
