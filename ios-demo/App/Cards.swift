import Evenstep
import SwiftUI

@MainActor
struct CardView: View {
    let card: Card

    var body: some View {
        VStack(spacing: 12) {
            VStack(alignment: .leading, spacing: 8) {
                Badge(icon: Icon.of(card.picture), tone: card.tone)
                if let heading = card.heading { Text(heading).font(.title2.bold()) }
                if let number = card.number {
                    Text(String(number.value)).font(.largeTitle.bold())
                    Text(number.label).fontWeight(.medium)
                }
                ForEach(card.lines, id: \.self) { line in Text(line) }
                if let progress = card.progress { Meter(share: progress) }
                if let chart = card.chart { bars(chart) }
            }
            .frame(maxWidth: .infinity, alignment: .leading)
            .accessibilityElement(children: .ignore)
            .accessibilityLabel(card.spoken)
            if !card.feet.isEmpty { StepFigures(figures: card.feet) }
        }
        .cardGround(card.tone)
    }

    private func bars(_ chart: BarChart) -> some View {
        ForEach(chart.bars, id: \.self) { bar in
            HStack {
                Text(bar.label)
                Spacer()
                Text(bar.text).bold()
            }
            .font(.body)
            Meter(share: chart.share(of: bar))
        }
    }
}

struct MessageView: View {
    let message: Message

    var body: some View {
        VStack(alignment: .leading, spacing: 8) {
            Badge(icon: message.icon, tone: message.tone)
            Text(message.text).lineSpacing(6)
        }
        .frame(maxWidth: .infinity, alignment: .leading)
        .cardGround(message.tone)
        .onAppear {
            if message.tone == Tone.urgent {
                AccessibilityNotification.Announcement(message.text).post()
            }
        }
    }
}

private struct Badge: View {
    let icon: Icon
    let tone: Tone

    var body: some View {
        let line = tone == Tone.urgent ? Palette.alert : Palette.accent
        IconView(icon: icon, size: 30)
            .foregroundStyle(tone == Tone.praise ? Palette.paper : line)
            .padding(11)
            .background(tone == Tone.praise ? Palette.good : Palette.paper, in: Circle())
    }
}

private struct Meter: View {
    let share: Double

    var body: some View {
        GeometryReader { room in
            Capsule().fill(Palette.accent).frame(width: room.size.width * CGFloat(share))
        }
        .frame(height: 14)
        .background(Palette.paper, in: Capsule())
    }
}

extension View {
    /// Each tone has a shape too: praise has a filled picture, a tip a thin frame, and urgency a thick one.
    @ViewBuilder fileprivate func cardGround(_ tone: Tone) -> some View {
        switch tone {
        case Tone.praise: padding(16).panel(Palette.goodGround)
        case Tone.suggestion:
            padding(16).panel(Palette.accentGround, edge: Palette.accent, width: 1)
        case Tone.urgent: padding(16).panel(Palette.alertGround, edge: Palette.alert, width: 3)
        default: padding(16).panel(Palette.card)
        }
    }
}
