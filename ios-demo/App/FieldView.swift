import Evenstep
import SwiftUI

@MainActor
struct FieldView: View {
    let field: AppField
    let app: CompanionApp
    /// The cursor would jump if each letter had to come back from the app first.
    @State private var typed = ""

    var body: some View {
        VStack(alignment: .leading, spacing: 6) {
            Text(field.label).fontWeight(.medium).accessibilityHidden(true)
            TextField("", text: $typed, axis: field.lines > 1 ? .vertical : .horizontal)
                .lineLimit(Int(field.lines)...)
                .accessibilityLabel(field.label)
                .padding(18)
                .ground(Palette.paper, edge: Palette.line)
        }
        .onAppear { typed = field.text }
        .onChange(of: typed) {
            typed = String(typed.prefix(Int(field.mostChars)))
            app.enter(key: field.key, text: typed)
        }
    }
}
