import Evenstep
import SwiftUI

@main @MainActor
struct EvenstepApp: App {
    @State private var model: AppModel?
    @Environment(\.scenePhase) private var phase

    init() {
        try? logToSystem()
        // Only a bad option makes this throw, and these are fixed.
        guard let app = try? startCompanionApp(options: ApplePhone.options()) else { return }
        let phone = ApplePhone(app: app)
        _model = State(initialValue: AppModel(app: app) { phone.carryOut($0) })
    }

    var body: some Scene {
        WindowGroup {
            if let model { RootView(model: model) }
        }
        .onChange(of: phase) { model?.app.setVisible(visible: phase != .background) }
    }
}

@MainActor
private struct RootView: View {
    let model: AppModel

    var body: some View {
        if let page = model.page {
            PageView(page: page, app: model.app)
                .environment(\.layoutDirection, page.isRightToLeft ? .rightToLeft : .leftToRight)
                .id(page.id)
        }
    }
}
