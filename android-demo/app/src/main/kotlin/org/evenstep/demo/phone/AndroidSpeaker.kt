package org.evenstep.demo.phone

import android.content.Context
import android.media.AudioAttributes
import android.media.AudioFormat
import android.media.AudioManager
import android.media.AudioTrack
import android.os.Build
import android.os.Handler
import android.os.Looper
import android.os.VibrationAttributes
import android.os.VibrationEffect
import android.os.Vibrator
import android.speech.tts.TextToSpeech
import android.speech.tts.UtteranceProgressListener
import org.evenstep.demo.model.Chime
import org.evenstep.demo.model.Speaker
import org.evenstep.demo.model.Tones
import java.util.Locale

/** Plays as media, which goes on with the screen off and follows the volume keys and headphones. */
class AndroidSpeaker(
    private val context: Context,
) : Speaker {
    private val main = Handler(Looper.getMainLooper())
    private val media = AudioAttributes.Builder().setUsage(AudioAttributes.USAGE_MEDIA).build()
    private var chiming: AudioTrack? = null
    private var beating: AudioTrack? = null

    /** Null until the engine has started or failed to. */
    private var hasVoice: Boolean? = null
    private var unsaid: String? = null
    private var turn = 0
    private var onSaid: () -> Unit = {}
    private val voice: TextToSpeech = TextToSpeech(context) { status -> main.post { onVoice(status) } }

    override fun chime(chime: Chime) {
        chiming?.release()
        chiming = play(Tones.of(chime), loops = 0)
    }

    override fun beat(perMinute: Double?) {
        beating?.release()
        beating = perMinute?.let { play(Tones.beat(it), loops = -1) }
    }

    override fun say(
        text: String,
        onDone: () -> Unit,
    ) {
        hush()
        onSaid = onDone
        if (hasVoice == null) unsaid = text else speak(text)
    }

    override fun hush() {
        unsaid = null
        if (hasVoice == true) voice.stop()
        finishTurn()
    }

    override fun buzz(chime: Chime) {
        val vibrator = context.getSystemService(Vibrator::class.java) ?: return
        val effect = VibrationEffect.createWaveform(chime.buzzMs.toLongArray(), -1)
        // Android drops most other kinds of vibration from an app that is not in view.
        if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.TIRAMISU) {
            vibrator.vibrate(effect, VibrationAttributes.createForUsage(VibrationAttributes.USAGE_ALARM))
        } else {
            @Suppress("DEPRECATION")
            vibrator.vibrate(effect, AudioAttributes.Builder().setUsage(AudioAttributes.USAGE_ALARM).build())
        }
    }

    private fun onVoice(status: Int) {
        hasVoice = status == TextToSpeech.SUCCESS
        if (hasVoice == true) {
            voice.setAudioAttributes(media)
            voice.setSpeechRate(SPEECH_RATE)
            if (Locale.getDefault().language != Locale.ENGLISH.language) voice.setLanguage(Locale.ENGLISH)
            voice.setOnUtteranceProgressListener(Progress())
        }
        unsaid?.let(::speak)
        unsaid = null
    }

    private fun speak(text: String) {
        val allowed = text.take(TextToSpeech.getMaxSpeechInputLength() - 1)
        val isSpeaking =
            hasVoice == true && voice.speak(allowed, TextToSpeech.QUEUE_FLUSH, null, "$turn") == TextToSpeech.SUCCESS
        if (!isSpeaking) finishTurn()
    }

    private fun finishTurn() {
        turn++
        onSaid.also { onSaid = {} }.invoke()
    }

    /** Null if the phone has no audio to spare. The walk goes on without this sound. */
    private fun play(
        samples: ShortArray,
        loops: Int,
    ): AudioTrack? {
        val format =
            AudioFormat
                .Builder()
                .setEncoding(AudioFormat.ENCODING_PCM_16BIT)
                .setChannelMask(AudioFormat.CHANNEL_OUT_MONO)
                .setSampleRate(Tones.RATE_HZ)
                .build()
        val bytes = samples.size * Short.SIZE_BYTES
        val track = AudioTrack(media, format, bytes, AudioTrack.MODE_STATIC, AudioManager.AUDIO_SESSION_ID_GENERATE)
        track.write(samples, 0, samples.size)
        if (track.state != AudioTrack.STATE_INITIALIZED) return null.also { track.release() }
        track.setLoopPoints(0, samples.size, loops)
        return track.apply { play() }
    }

    private inner class Progress : UtteranceProgressListener() {
        override fun onStart(id: String) = Unit

        override fun onDone(id: String) {
            main.post { if (id == "$turn") finishTurn() }
        }

        @Deprecated("Android still requires it")
        override fun onError(id: String) = onDone(id)
    }

    private companion object {
        /** A little slow, for listeners with aphasia. */
        const val SPEECH_RATE = 0.85f
    }
}
