package org.evenstep

import com.sun.jna.CallbackThreadInitializer
import com.sun.jna.Native
import kotlinx.coroutines.NonCancellable
import kotlinx.coroutines.flow.Flow
import kotlinx.coroutines.flow.conflate
import kotlinx.coroutines.flow.flow
import kotlinx.coroutines.flow.mapNotNull
import kotlinx.coroutines.withContext
import java.io.File
import java.util.TimeZone

/** The device's own time and time zone. */
object SystemWallClock : WallClock {
    override fun now(): Moment {
        val unixMs = System.currentTimeMillis()
        return Moment(unixMs, TimeZone.getDefault().getOffset(unixMs) / 1000)
    }
}

/** Opens or creates a store, and finishes any session whose app died. Its folder must exist. */
suspend fun openStore(
    file: File,
    clock: WallClock = SystemWallClock,
): Store {
    keepThreadsAttached()
    return openStore(file.path, clock)
}

/** Otherwise JNA attaches the SDK's thread to the JVM afresh for every event. */
internal fun keepThreadsAttached() {
    val stayAttached = CallbackThreadInitializer(true, false, "evenstep")
    Native.setCallbackThreadInitializer(uniffiRustFutureContinuationCallbackImpl, stayAttached)
}

/** What to act on. */
val EvenstepException.problem: Problem
    get() = (this as EvenstepException.Failed).problem

/** The cause in English. It may hold a path or a device's address, so do not log it. */
val EvenstepException.detail: String
    get() = (this as EvenstepException.Failed).detail

/** Scans for as long as it is collected. An insole comes again when there is news of it. */
fun Radio.sightings(): Flow<Sighting> =
    flow {
        // A scan that started just as its caller was cancelled would never be stopped.
        withContext(NonCancellable) { startScan() }.use { scan ->
            while (true) emit(scan.next() ?: break)
        }
    }

/**
 * The walk's events from the moment of collecting, starting with its status. It ends with the walk.
 * A collector that is slow, throws or is cancelled does the walk no harm.
 */
fun Walk.events(): Flow<WalkEvent> =
    flow {
        subscribe().use { events ->
            while (true) emit(events.next() ?: break)
        }
    }

/** The walk's status now, and whenever it changes. */
fun Walk.statuses(): Flow<WalkStatus> = events().mapNotNull { (it as? WalkEvent.StatusChanged)?.status }.conflate()

/** What to play, say or show during the walk. */
fun Walk.cues(): Flow<Cue> = events().mapNotNull { (it as? WalkEvent.CueGiven)?.cue }

/** Sends the SDK's log to [write], on a background thread. It holds no health data or address. */
fun logTo(
    level: LogLevel = LogLevel.INFO,
    write: (LogLevel, String) -> Unit,
) {
    val sink =
        object : LogSink {
            override fun log(
                level: LogLevel,
                message: String,
            ) = write(level, message)
        }
    setLogSink(sink, level)
}
