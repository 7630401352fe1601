import Evenstep
import SwiftUI

/// Every screen: one column, the main button under the thumb, and three keys that never move.
@MainActor
struct PageView: View {
    let page: AppPage
    let app: CompanionApp
    @State private var column = CGRect.zero
    @State private var windowHeight: CGFloat = 0
    @State private var takesTouches = false
    @AccessibilityFocusState private var isOnTitle: Bool

    var body: some View {
        ScrollViewReader { scroller in
            VStack(spacing: 8) {
                if let banner = page.banner {
                    Text(banner)
                        .font(.headline)
                        .padding(6)
                        .frame(maxWidth: .infinity)
                        .background(Palette.practiceGround)
                }
                ScrollView { content }
                    .coordinateSpace(.named("window"))
                    .onGeometryChange(
                        for: CGFloat.self, of: { $0.size.height }, action: { windowHeight = $0 })
                if let button = page.main {
                    ButtonView(button: button, press: press).padding(.horizontal, 20)
                }
                keys(scroller)
            }
        }
        .frame(maxWidth: 520)
        .frame(maxWidth: .infinity)
        .foregroundStyle(Palette.ink)
        .background(Palette.paper)
        .accessibilityAction(.escape) { app.back() }
        .allowsHitTesting(takesTouches)
        .task {
            // A hand that taps twice must not answer the next page too.
            try? await Task.sleep(for: .milliseconds(400))
            takesTouches = true
            isOnTitle = true
        }
    }

    private var content: some View {
        VStack(spacing: 12) {
            if let icon = page.icon {
                IconView(icon: icon, size: 56)
                    .foregroundStyle(Palette.accent)
                    .padding(24)
                    .background(Palette.accentGround, in: Circle())
            }
            Text(page.title)
                .font(.title.bold())
                .multilineTextAlignment(.center)
                .accessibilityAddTraits(.isHeader)
                .accessibilityFocused($isOnTitle)
            if let text = sentences {
                Text(text).lineSpacing(6).multilineTextAlignment(.center).foregroundStyle(
                    Palette.soft)
            }
            ForEach(Array(page.items.enumerated()), id: \.offset) { pair in
                itemView(pair.element)
            }
        }
        .font(.title3)
        .padding(20)
        .frame(maxWidth: .infinity)
        .id("column")
        .onGeometryChange(
            for: CGRect.self, of: { $0.frame(in: .named("window")) }, action: { column = $0 })
    }

    private var sentences: String? {
        let lines = [page.notice].compactMap { $0 } + page.lines
        return lines.isEmpty ? nil : lines.joined(separator: "\n")
    }

    @ViewBuilder private func itemView(_ item: AppItem) -> some View {
        switch item {
        case AppItem.panel(let panel): PanelView(panel: panel, controls: page.controls)
        case AppItem.button(let button): ButtonView(button: button, press: press)
        case AppItem.field(let field): FieldView(field: field, app: app)
        case AppItem.feet(let live): LiveFeetView(live: live)
        default: EmptyView()
        }
    }

    private func press(_ button: AppButton) { app.press(pageId: page.id, key: button.key) }

    /// The middle key does what a swipe would. The keys keep their sides in every language.
    private func keys(_ scroller: ScrollViewProxy) -> some View {
        let target = scrollTarget(
            top: Double(column.minY), height: Double(column.height), window: Double(windowHeight))
        let controls = page.controls
        return HStack(spacing: 8) {
            key(page.leftKey, press: press)
            key(target.map { $0 > 0 ? controls.down : controls.top }) { _ in
                scroller.scrollTo("column", anchor: UnitPoint(x: 0.5, y: CGFloat(target ?? 0)))
            }
            key(page.rightKey, press: press)
        }
        .environment(\.layoutDirection, .leftToRight)
        .padding(.horizontal, 20)
        .padding(.bottom, 8)
    }

    @ViewBuilder
    private func key(_ button: AppButton?, press: @escaping (AppButton) -> Void) -> some View {
        if let button {
            KeyView(button: button, press: press)
        } else {
            Color.clear.frame(height: 1)
        }
    }
}
