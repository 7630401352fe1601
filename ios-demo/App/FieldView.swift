import SwiftUI

@MainActor
struct FieldView: View {
    let field: Field

    var body: some View {
        let typed = Binding(get: { field.text }, set: { field.enter($0) })
        VStack(alignment: .leading, spacing: 6) {
            Text(field.label).fontWeight(.medium).accessibilityHidden(true)
            TextField("", text: typed, axis: field.lines > 1 ? .vertical : .horizontal)
                .lineLimit(field.lines...)
                .accessibilityLabel(field.label)
                .padding(18)
                .panel(Palette.paper, edge: Palette.line)
        }
    }
}
