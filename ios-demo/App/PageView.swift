import SwiftUI

/// Every screen: one column, the main button under the thumb, and three keys that never move.
@MainActor
struct PageView: View {
    let model: AppModel
    @State private var column = CGRect.zero
    @State private var windowHeight: CGFloat = 0
    @State private var takesTouches = false
    @AccessibilityFocusState private var isOnTitle: Bool

    var body: some View {
        let page = model.page
        ScrollViewReader { scroller in
            VStack(spacing: 8) {
                if page.isSimulated || model.isPractice {
                    Text(Words.practice)
                        .font(.headline)
                        .padding(6)
                        .frame(maxWidth: .infinity)
                        .background(Palette.practiceGround)
                }
                ScrollView { content(page) }
                    .coordinateSpace(.named("window"))
                    .onGeometryChange(
                        for: CGFloat.self, of: { $0.size.height }, action: { windowHeight = $0 })
                if let action = page.main {
                    ActionButton(action: action).padding(.horizontal, 20)
                }
                keys(scroller)
            }
        }
        .frame(maxWidth: 520)
        .frame(maxWidth: .infinity)
        .foregroundStyle(Palette.ink)
        .background(Palette.paper)
        .accessibilityAction(.escape) { model.back() }
        .allowsHitTesting(takesTouches)
        .task {
            // A hand that taps twice must not answer the next page too.
            try? await Task.sleep(for: .milliseconds(400))
            takesTouches = true
            isOnTitle = true
        }
    }

    private func content(_ page: Page) -> some View {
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
            if let text = page.text {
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

    @ViewBuilder private func itemView(_ item: Item) -> some View {
        switch item {
        case Item.feedback(let card): CardView(card: card)
        case Item.message(let message): MessageView(message: message)
        case Item.feet(let walk): LiveFeetView(walk: walk)
        case Item.field(let field): FieldView(field: field)
        case Item.action(let action): ActionButton(action: action)
        }
    }

    private func keys(_ scroller: ScrollViewProxy) -> some View {
        let scroll = Action.scroll(
            top: Double(column.minY), height: Double(column.height), window: Double(windowHeight)
        ) { share in
            scroller.scrollTo("column", anchor: UnitPoint(x: 0.5, y: CGFloat(share)))
        }
        let all = model.keys(around: scroll)
        return HStack(spacing: 8) {
            ForEach(0..<3, id: \.self) { index in
                if let action = all[index] {
                    KeyButton(action: action)
                } else {
                    Color.clear.frame(height: 1)
                }
            }
        }
        .padding(.horizontal, 20)
        .padding(.bottom, 8)
    }
}
