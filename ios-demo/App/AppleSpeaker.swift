import AVFoundation
import AudioToolbox
import Evenstep

/// Plays while the phone is locked or silenced.
@MainActor
final class AppleSpeaker: NSObject, AVSpeechSynthesizerDelegate {
    let focus: AudioFocus
    private let app: CompanionApp
    private let voice = AVSpeechSynthesizer()
    private var playing: AVAudioPlayer?
    private var beating: AVAudioPlayer?
    private var saying: (utterance: AVSpeechUtterance, id: Int64)?

    init(app: CompanionApp) {
        self.app = app
        focus = AudioFocus { app.setInCall(inCall: $0) }
        super.init()
        voice.delegate = self
    }

    func play(_ sound: AppSound) { playing = start(sound, loops: 0) }

    func beat(_ loop: AppSound?) {
        beating?.stop()
        beating = loop.flatMap { start($0, loops: -1) }
    }

    func say(_ speech: AppSpeech) {
        // The app hears of the call, and says again afterwards what must be heard.
        if focus.isInCall { return }
        let utterance = AVSpeechUtterance(string: speech.text)
        // A little slow, for listeners with aphasia.
        utterance.rate = 0.9 * AVSpeechUtteranceDefaultSpeechRate
        if !AVSpeechSynthesisVoice.currentLanguageCode().hasPrefix(speech.language) {
            utterance.voice = AVSpeechSynthesisVoice(language: speech.language)
        }
        saying = (utterance, speech.id)
        voice.speak(utterance)
    }

    func hush() {
        saying = nil
        voice.stopSpeaking(at: .immediate)
        playing?.stop()
    }

    /// Haptics stop in the background, and this older vibration, of one length, does not.
    func vibrate(times: Int) {
        Task {
            for _ in 0..<times {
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
            guard let saying = self.saying, ObjectIdentifier(saying.utterance) == said else {
                return
            }
            self.app.said(speechId: saying.id)
        }
    }

    private func start(_ sound: AppSound, loops: Int) -> AVAudioPlayer? {
        let player = focus.isInCall ? nil : try? AVAudioPlayer(data: sound.wav)
        player?.numberOfLoops = loops
        player?.play()
        return player
    }
}
