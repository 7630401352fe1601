package org.evenstep.demo.model

import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.setValue
import kotlinx.coroutines.Job
import kotlinx.coroutines.NonCancellable
import kotlinx.coroutines.withContext
import org.evenstep.CueKind
import org.evenstep.EvenstepException
import org.evenstep.Foot
import org.evenstep.InsoleStatus
import org.evenstep.LinkState
import org.evenstep.Spot
import org.evenstep.Walk
import org.evenstep.WalkEvent
import org.evenstep.WalkResult
import org.evenstep.WalkStatus
import org.evenstep.events

/** A walk under way, as state for the screen and the notification. */
class LiveWalk(
    private val walk: Walk,
    private val speaker: Speaker,
    val isSimulated: Boolean,
) : AutoCloseable by walk {
    val feet = Foot.entries.map(::LiveFoot)
    var status by mutableStateOf(walk.status())
        private set

    /** The last reminder, for someone who looks rather than listens. */
    var cueText by mutableStateOf<String?>(null)
        private set

    private var beat: Double? = null
    private var isWatched = true
    private val over = Job()

    val stepsLabel get() = if (status.steps == 1) Words.STEP else Words.STEPS
    val stepsText get() = "${status.steps} $stepsLabel"

    /** Keeps the state fresh and plays the cues until the walk ends. Cancelling this ends and saves it. */
    suspend fun follow(onStatus: () -> Unit = {}) {
        try {
            walk.events().collect { event ->
                take(event)
                if (event is WalkEvent.StatusChanged) onStatus()
            }
        } finally {
            speaker.beat(null)
            try {
                withContext(NonCancellable) { walk.stop() }
            } catch (_: EvenstepException) {
                // Whoever asks for the result gets the error too.
            }
            over.complete()
        }
    }

    suspend fun awaitEnd() = over.join()

    /** A dark screen needs no pressure, and must not wake up to an old picture. */
    fun setWatched(isWatched: Boolean) {
        this.isWatched = isWatched
        walk.setWatched(isWatched)
        feet.forEach { it.spots = emptyList() }
    }

    fun setPaused(isPaused: Boolean) {
        if (isPaused) walk.pause() else walk.resume()
        take(walk.status())
    }

    /** Ends the walk. Another call tries again to save what could not be. */
    suspend fun stop(): WalkResult = walk.stop()

    private fun take(newest: WalkStatus) {
        status = newest
        feet.zip(listOf(status.left, status.right), LiveFoot::take)
        if (status.paused) {
            feet.forEach { it.spots = emptyList() }
            cueText = null
        }
        if (status.beatsPerMinute != beat) speaker.beat(status.beatsPerMinute)
        beat = status.beatsPerMinute
    }

    private fun take(event: WalkEvent) {
        when (event) {
            is WalkEvent.StatusChanged -> {
                // The event's own may be from before a pause that is already on the screen.
                take(walk.status())
            }

            is WalkEvent.PressureChanged -> {
                val foot = feet[event.frame.foot.ordinal]
                if (isWatched && foot.isWorking && !status.paused) foot.spots = event.frame.spots
            }

            is WalkEvent.CueGiven -> {
                speaker.play(event.cue)
                cueText = event.cue.text.takeIf { event.cue.kind in REMINDERS }
            }

            else -> {}
        }
    }

    private companion object {
        val REMINDERS = setOf(CueKind.HEEL_FIRST, CueKind.PUSH_OFF, CueKind.EVEN_STEPS, CueKind.BETTER)
    }
}

/** One insole during a walk. */
class LiveFoot(
    val side: Foot,
) {
    var spots by mutableStateOf(emptyList<Spot>())
    var status by mutableStateOf(InsoleStatus(LinkState.CONNECTING))
        private set
    private var hasWorked by mutableStateOf(false)

    val isWorking get() = status.link == LinkState.STREAMING
    val isLost get() = hasWorked && !isWorking && status.link != LinkState.CLOSED
    val name get() = if (side == Foot.LEFT) Words.LEFT else Words.RIGHT
    val linkText
        get() =
            when {
                isWorking -> Words.LINKED
                isLost -> Words.LOST
                else -> Words.LINKING
            }
    val batteryText: String?
        get() {
            val battery = status.battery?.takeIf { isWorking } ?: return null
            return if (battery.low) Words.BATTERY_LOW else battery.percent?.let { "${Words.BATTERY} $it%" }
        }
    val spoken get() = listOfNotNull("$name: $linkText", batteryText).joinToString(". ")

    fun take(newest: InsoleStatus) {
        status = newest
        // Old pressure must not pass for live pressure.
        if (isWorking) hasWorked = true else spots = emptyList()
    }
}
