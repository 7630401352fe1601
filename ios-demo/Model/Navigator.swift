import Observation

/// A place in the app. Its page is made afresh whenever state that it reads has changed.
@MainActor
final class Place: Identifiable {
    /// Runs each time the place comes into view, and is cancelled when it leaves.
    let whileShown: @MainActor () async -> Void
    let page: @MainActor () -> Page

    init(
        whileShown: @escaping @MainActor () async -> Void = {},
        page: @escaping @MainActor () -> Page
    ) {
        (self.whileShown, self.page) = (whileShown, page)
    }

    /// A place for something read from the store, which is read again each time it comes into view.
    static func live<Value>(
        read: @escaping @MainActor () async throws -> Value,
        page: @escaping @MainActor (Value, _ reread: @escaping Work) -> Page
    ) async throws -> Place {
        let state = State(try await read())
        let reads = State(0)
        let reread: Work = {
            reads.value += 1
            let turn = reads.value
            let value = try await read()
            // A slow read must not put an old value back.
            if turn == reads.value { state.value = value }
        }
        return Place(whileShown: { try? await reread() }, page: { page(state.value, reread) })
    }
}

extension Place {
    /// What a place remembers while it is open.
    @MainActor @Observable
    final class State<Value> {
        var value: Value

        init(_ value: Value) { self.value = value }
    }
}

/// The places that Back leads through.
@MainActor @Observable
final class Navigator {
    private var stack = [Place(page: { Page(title: Words.app, icon: .steps) })]
    @ObservationIgnored var onMove: Run = {}
    @ObservationIgnored private var shown: Task<Void, Never>?
    @ObservationIgnored private var isVisible = true

    var place: Place { stack[stack.count - 1] }
    var canGoBack: Bool { stack.count > 1 }

    func push(_ place: Place) { move(to: stack + [place]) }

    func push(_ page: Page) { push(Place(page: { page })) }

    func reset(to place: Place) { move(to: [place]) }

    func back(by count: Int = 1) { move(to: Array(stack.prefix(max(1, stack.count - count)))) }

    func backToFirst() { back(by: stack.count) }

    func setVisible(_ isVisible: Bool) {
        self.isVisible = isVisible
        restart()
    }

    private func move(to places: [Place]) {
        stack = places
        onMove()
        restart()
    }

    private func restart() {
        shown?.cancel()
        shown = isVisible ? Task { [place] in await place.whileShown() } : nil
    }
}
