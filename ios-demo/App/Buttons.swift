import SwiftUI

@MainActor
struct ActionButton: View {
    let action: Action

    var body: some View {
        Button {
            action.run()
        } label: {
            if action.style == Style.strong || action.style == Style.huge { filled } else { row }
        }
        .buttonStyle(.plain)
        .accessibilityValue(action.state ?? "")
    }

    private var filled: some View {
        let isHuge = action.style == Style.huge
        return HStack(spacing: 12) {
            IconView(icon: action.icon, size: isHuge ? 40 : 26)
            Text(action.label).font(isHuge ? Font.largeTitle : Font.title2).bold()
        }
        .padding(12)
        .frame(maxWidth: .infinity, minHeight: isHuge ? 128 : 72)
        .foregroundStyle(Palette.paper)
        .panel(Palette.accent)
    }

    private var row: some View {
        let isDanger = action.style == Style.danger
        let colour = isDanger ? Palette.alert : Palette.accent
        return HStack(spacing: 14) {
            IconView(icon: action.icon, size: 32).foregroundStyle(colour)
            VStack(alignment: .leading, spacing: 2) {
                Text(action.label).font(.title3.weight(.medium))
                if let detail = action.detail {
                    Text(detail).font(.body).foregroundStyle(Palette.soft)
                }
                if let state = action.state {
                    Text(state).font(.headline).accessibilityHidden(true)
                }
            }
            Spacer(minLength: 0)
            if action.isOn { IconView(icon: Icon.tick, size: 26).foregroundStyle(colour) }
        }
        .padding(14)
        .frame(minHeight: 68)
        .panel(
            action.isOn ? Palette.accentGround : Palette.paper,
            edge: action.isOn || isDanger ? colour : Palette.line)
    }
}

@MainActor
struct KeyButton: View {
    let action: Action

    var body: some View {
        Button {
            action.run()
        } label: {
            VStack(spacing: 4) {
                IconView(icon: action.icon, size: 24).foregroundStyle(Palette.accent)
                Text(action.label).font(.headline).lineLimit(1).minimumScaleFactor(0.5)
            }
            .padding(6)
            .frame(maxWidth: .infinity, minHeight: 64)
            .panel(Palette.card)
        }
        .buttonStyle(.plain)
    }
}
