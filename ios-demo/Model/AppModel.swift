import Evenstep
import Observation

/// The app's view model. It lives as long as the process, so a walk outlasts every view.
@MainActor @Observable
final class AppModel {
    let phone: Phone
    let navigator = Navigator()
    var walk: LiveWalk?
    private(set) var isBusy = false
    private(set) var isReading = false
    private var opened: Stores?
    private var waitingText: String?
    private var readings = 0

    init(phone: Phone, practiceSpeed: Double = 1, clock: WallClock = SystemWallClock()) {
        self.phone = phone
        navigator.onMove = { [weak self] in self?.stopReading() }
        let open = action(Words.tryAgain, .again, style: .strong) { [self] in
            opened = try await Stores(
                folder: phone.folder(), practiceSpeed: practiceSpeed, clock: clock)
            try await showFirstPage()
        }
        navigator.reset(
            to: Place(page: { Page(title: Words.app, icon: .steps, main: self.isBusy ? nil : open) }
            ))
        open.run()
    }

    /// No page that uses this can show before the stores are open.
    var stores: Stores {
        guard let opened else { preconditionFailure("the stores are not open yet") }
        return opened
    }
    var store: Store { stores.current }

    var page: Page {
        waitingText.map { Page(title: Words.wait, icon: .clock, text: $0) }
            ?? navigator.place.page()
    }
    var placeId: ObjectIdentifier { ObjectIdentifier(navigator.place) }
    var canGoBack: Bool { navigator.canGoBack && waitingText == nil }
    var isPractice: Bool { opened?.isPractice == true }

    /// The three keys at the foot of every page, from left to right. Back is on the side of the thumb.
    func keys(around scroll: Action?) -> [Action?] {
        let listen = Action(isReading ? Words.quiet : Words.listen, isReading ? .stop : .voice) {
            self.toggleReading()
        }
        let leave = page.corner ?? (canGoBack ? Action(Words.back, .back) { self.back() } : nil)
        return opened?.profile.phoneHand == .left
            ? [leave, scroll, listen] : [listen, scroll, leave]
    }

    func back() {
        if !isBusy { navigator.back() }
    }

    func setVisible(_ isVisible: Bool) {
        if !isVisible {
            stopReading()
            // A phone must not go into a pocket one touch away from stopping or pausing.
            if walk != nil && !isBusy { navigator.backToFirst() }
        }
        walk?.setWatched(isVisible)
        navigator.setVisible(isVisible)
    }

    private func toggleReading() {
        if isReading { return stopReading() }
        readings += 1
        isReading = true
        phone.speaker.say(page.spoken) { [self, turn = readings] in
            if turn == readings { isReading = false }
        }
    }

    private func stopReading() {
        if isReading { phone.speaker.hush() }
        isReading = false
    }

    /// Does what a button asks, one thing at a time, so a second tap does no harm. A failure gets a page.
    func act(_ waiting: String? = nil, _ work: @escaping Work) {
        if isBusy { return }
        (isBusy, waitingText) = (true, waiting)
        Task {
            do {
                try await work()
            } catch {
                showTrouble(Trouble(error)) { self.act(waiting, work) }
            }
            (isBusy, waitingText) = (false, nil)
        }
    }

    /// A button that does some work.
    func action(
        _ label: String, _ icon: Icon, detail: String? = nil, style: Style = .plain,
        isOn: Bool = false, waiting: String? = nil, work: @escaping Work
    ) -> Action {
        Action(label, icon, detail: detail, style: style, isOn: isOn) { self.act(waiting, work) }
    }
}
