package org.evenstep.demo.model

import org.evenstep.Cue
import org.evenstep.CueKind
import kotlin.math.PI
import kotlin.math.min
import kotlin.math.roundToInt
import kotlin.math.sin

/** Three signals that can be told apart from a pocket, by ear or by touch. */
enum class Chime(
    val notesHz: List<Double>,
    /** Off, on, off, on and so forth. */
    val buzzMs: List<Long>,
) {
    REMINDER(listOf(660.0), listOf(0, 300)),
    PRAISE(listOf(660.0, 880.0), listOf(0, 100, 100, 100)),
    ATTENTION(listOf(660.0, 550.0, 440.0), listOf(0, 400, 150, 400, 150, 400)),
}

/** Plays a cue in the ways that the SDK asks for. */
fun Speaker.play(cue: Cue) {
    val chime =
        when (cue.kind) {
            CueKind.METRONOME_START, CueKind.METRONOME_STOP -> null
            CueKind.BETTER -> Chime.PRAISE
            CueKind.INSOLE_LOST, CueKind.BATTERY_LOW -> Chime.ATTENTION
            else -> Chime.REMINDER
        }
    if (cue.sound && chime != null) chime(chime)
    if (cue.vibration && chime != null) buzz(chime)
    if (cue.speech) say(cue.text)
}

/** Sounds as 16-bit samples. */
object Tones {
    const val RATE_HZ = 22_050

    fun of(chime: Chime): ShortArray = chime.notesHz.map { note(it, seconds = 0.22) }.reduce(ShortArray::plus)

    /** One tick and the silence after it. Looping this keeps time better than any timer. */
    fun beat(perMinute: Double): ShortArray =
        note(1000.0, seconds = 0.05).copyOf((RATE_HZ * 60 / perMinute).roundToInt())

    private fun note(
        hz: Double,
        seconds: Double,
    ): ShortArray {
        val count = (RATE_HZ * seconds).toInt()
        return ShortArray(count) { i ->
            // It fades in and out, or it would click.
            val loudness = min(i / 100.0, 1 - i.toDouble() / count)
            (24_000 * loudness * sin(2 * PI * hz * i / RATE_HZ)).toInt().toShort()
        }
    }
}
