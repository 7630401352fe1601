import Evenstep
import SwiftUI

@MainActor
struct ButtonView: View {
    let button: AppButton
    let press: (AppButton) -> Void

    var body: some View {
        Button {
            press(button)
        } label: {
            if [AppButtonStyle.strong, AppButtonStyle.huge].contains(button.style) {
                filled
            } else {
                row
            }
        }
        .buttonStyle(.plain)
        .accessibilityValue(button.state ?? "")
    }

    private var filled: some View {
        let isHuge = button.style == AppButtonStyle.huge
        return HStack(spacing: 12) {
            IconView(icon: button.icon, size: isHuge ? 40 : 26)
            Text(button.label).font(isHuge ? Font.largeTitle : Font.title2).bold()
        }
        .padding(12)
        .frame(maxWidth: .infinity, minHeight: isHuge ? 128 : 72)
        .foregroundStyle(Palette.paper)
        .ground(Palette.accent)
    }

    private var row: some View {
        let isDanger = button.style == AppButtonStyle.danger
        let colour = isDanger ? Palette.alert : Palette.accent
        return HStack(spacing: 14) {
            IconView(icon: button.icon, size: 32).foregroundStyle(colour)
            VStack(alignment: .leading, spacing: 2) {
                Text(button.label).font(.title3.weight(.medium))
                if let detail = button.detail {
                    Text(detail).font(.body).foregroundStyle(Palette.soft)
                }
                if let state = button.state {
                    Text(state).font(.headline).accessibilityHidden(true)
                }
            }
            Spacer(minLength: 0)
            if button.isOn {
                IconView(icon: AppIcon(name: "tick", path: ""), size: 26).foregroundStyle(colour)
            }
        }
        .padding(14)
        .frame(minHeight: 68)
        .ground(
            button.isOn ? Palette.accentGround : Palette.paper,
            edge: button.isOn || isDanger ? colour : Palette.line)
    }
}

@MainActor
struct KeyView: View {
    let button: AppButton
    let press: (AppButton) -> Void

    var body: some View {
        Button {
            press(button)
        } label: {
            VStack(spacing: 4) {
                IconView(icon: button.icon, size: 24).foregroundStyle(Palette.accent)
                Text(button.label).font(.headline).lineLimit(1).minimumScaleFactor(0.5)
            }
            .padding(6)
            .frame(maxWidth: .infinity, minHeight: 64)
            .ground(Palette.card)
        }
        .buttonStyle(.plain)
    }
}
