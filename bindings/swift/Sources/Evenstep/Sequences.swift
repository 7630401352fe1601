// UniFFI does not pass a task's cancellation on to Rust, so these do.

/// A walk's events, starting with its status. It ends with the walk, or when its task is cancelled.
/// A loop that is slow or throws does the walk no harm.
public struct WalkEvents: AsyncSequence, Sendable {
    fileprivate let walk: Walk

    public struct AsyncIterator: AsyncIteratorProtocol {
        fileprivate let subscription: WalkSubscription

        public func next() async -> WalkEvent? {
            await withTaskCancellationHandler {
                try? await subscription.next()
            } onCancel: { [subscription] in
                subscription.cancel()
            }
        }
    }

    public func makeAsyncIterator() -> AsyncIterator {
        AsyncIterator(subscription: walk.subscribe())
    }
}

extension Walk {
    /// Each loop over this listens from the moment it starts.
    public var events: WalkEvents { WalkEvents(walk: self) }

    /// The walk's status now, and whenever it changes.
    public var statuses: AsyncCompactMapSequence<WalkEvents, WalkStatus> {
        events.compactMap { if case .statusChanged(let status) = $0 { status } else { nil } }
    }

    /// What to play, say or show during the walk.
    public var cues: AsyncCompactMapSequence<WalkEvents, Cue> {
        events.compactMap { if case .cueGiven(let cue) = $0 { cue } else { nil } }
    }
}

/// Insoles in range. The radio scans until the loop is left or its task is cancelled.
public struct Sightings: AsyncSequence, Sendable {
    fileprivate let radio: Radio

    public struct AsyncIterator: AsyncIteratorProtocol {
        fileprivate let radio: Radio
        fileprivate var scan: Scan?

        public mutating func next() async throws -> Sighting? {
            if scan == nil && !Task.isCancelled {
                scan = try await radio.startScan()
            }
            guard let scan else { return nil }
            return try await withTaskCancellationHandler {
                try await scan.next()
            } onCancel: {
                scan.cancel()
            }
        }
    }

    public func makeAsyncIterator() -> AsyncIterator { AsyncIterator(radio: radio) }
}

extension Radio {
    /// Each loop over this is a scan. An insole comes again when there is news of it.
    public var sightings: Sightings { Sightings(radio: self) }

    /// Listens for some seconds, and gives every insole seen, the strongest first.
    public func findInsoles(seconds: Double = 3) async throws -> [Sighting] {
        let scan = try await startScan()
        let found = try await withTaskCancellationHandler {
            try await scan.finishAfter(seconds: seconds)
        } onCancel: {
            scan.cancel()
        }
        try Task.checkCancellation()
        return found
    }
}
