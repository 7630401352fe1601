import Evenstep
import SwiftUI

@main @MainActor
struct EvenstepApp: App {
    @State private var model = AppModel(phone: ApplePhone())
    @Environment(\.scenePhase) private var phase

    init() { try? logToSystem() }

    var body: some Scene {
        WindowGroup {
            PageView(model: model)
                .id(model.placeId)
                .onChange(of: phase) { model.setVisible(phase != .background) }
        }
    }
}
