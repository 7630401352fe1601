import Evenstep
import SwiftUI

/// The icons that Pictures.xcassets draws.
private let drawings = ["heel", "toes", "insole", "even", "bluetooth", "low", "medium", "high"]

/// The system's symbol for each of the others.
private let symbols = [
    "clock": "clock",
    "star": "star",
    "plus": "plus",
    "minus": "minus",
    "bell": "bell",
    "lock": "lock",
    "calendar": "calendar",
    "steps": "shoeprints.fill",
    "goal": "flag",
    "rest": "chair",
    "feeling": "heart",
    "call": "phone",
    "warning": "exclamationmark.triangle",
    "note": "text.bubble",
    "chart": "chart.bar",
    "left": "arrow.left",
    "right": "arrow.right",
    "down": "arrow.down",
    "up": "arrow.up",
    "both": "arrow.left.and.right",
    "again": "arrow.clockwise",
    "menu": "line.3.horizontal",
    "voice": "speaker.wave.2",
    "play": "play.fill",
    "stop": "stop.fill",
    "pause": "pause.fill",
    "tick": "checkmark",
    "cross": "xmark",
    "question": "questionmark.circle",
    "phone": "iphone",
    "buzz": "iphone.radiowaves.left.and.right",
    "beat": "metronome",
    "settings": "gearshape",
    "share": "square.and.arrow.up",
    "cloud": "icloud",
    "bin": "trash",
    "person": "figure.stand",
]

/// Words always stand beside it, so VoiceOver passes over it.
struct IconView: View {
    let icon: AppIcon
    let size: CGFloat

    var body: some View {
        let symbol = symbols[icon.name] ?? "text.bubble"
        (drawings.contains(icon.name) ? Image(icon.name) : Image(systemName: symbol))
            .resizable()
            .scaledToFit()
            .frame(width: size, height: size)
            .accessibilityHidden(true)
    }
}
