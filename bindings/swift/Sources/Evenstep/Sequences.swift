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
}
