import Foundation

#if canImport(os)
    import os
#endif

extension Moment {
    /// An instant on the clock of this time zone.
    public init(_ date: Date, in zone: TimeZone = .autoupdatingCurrent) {
        self.init(
            unixMs: Int64((date.timeIntervalSince1970 * 1000).rounded()),
            utcOffsetS: Int32(zone.secondsFromGMT(for: date)))
    }

    /// The instant, without its offset.
    public var date: Date { Date(timeIntervalSince1970: Double(unixMs) / 1000) }
}

/// The device's own time and time zone.
public final class SystemWallClock: WallClock {
    public init() {}

    public func now() -> Moment { Moment(Date()) }
}

/// Opens or creates a store, and finishes any session whose app died. Its folder must exist.
public func openStore(at file: URL, clock: WallClock = SystemWallClock()) async throws -> Store {
    try await openStore(path: file.path, clock: clock)
}

extension EvenstepError: LocalizedError {
    /// What to act on.
    public var problem: Problem {
        switch self {
        case .Failed(let problem, _): problem
        }
    }

    /// The cause in English. It may hold a path or a device's address, so do not log it.
    public var detail: String {
        switch self {
        case .Failed(_, let detail): detail
        }
    }

    public var errorDescription: String? { detail }
}

private final class ClosureSink: LogSink {
    let write: @Sendable (LogLevel, String) throws -> Void

    init(write: @escaping @Sendable (LogLevel, String) throws -> Void) { self.write = write }

    func log(level: LogLevel, message: String) throws { try write(level, message) }
}

/// Sends the SDK's log to `write`, on a background thread. It holds no health data or address.
public func logTo(
    level: LogLevel = .info, write: @escaping @Sendable (LogLevel, String) throws -> Void
) throws {
    try setLogSink(sink: ClosureSink(write: write), level: level)
}

#if canImport(os)
    /// Sends the SDK's log to the system's, under the subsystem `org.evenstep`.
    public func logToSystem(level: LogLevel = .info) throws {
        let logger = Logger(subsystem: "org.evenstep", category: "sdk")
        try logTo(level: level) { level, message in
            let type: OSLogType = level == .error || level == .warn ? .error : .info
            logger.log(level: type, "\(message, privacy: .public)")
        }
    }
#endif
