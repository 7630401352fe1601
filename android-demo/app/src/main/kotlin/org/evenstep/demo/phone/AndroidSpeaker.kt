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
import org.evenstep.AppSound
import org.evenstep.AppSpeech
import org.evenstep.CompanionApp
import org.evenstep.SystemLocale

private const val WAV_HEADER_BYTES = 44

/** A little slow, for listeners with aphasia. */
private const val SPEECH_RATE = 0.85f

/** Plays as media, which goes on with the screen off and follows the volume keys and headphones. */
class AndroidSpeaker(
    private val context: Context,
    private val app: CompanionApp,
) : UtteranceProgressListener() {
    private val media = AudioAttributes.Builder().setUsage(AudioAttributes.USAGE_MEDIA).build()
    val focus = AudioFocus(context, media, app::setInCall)
    private var playing: AudioTrack? = null
    private var beating: AudioTrack? = null

    /** What waits for the engine to start. */
    private var unsaid: AppSpeech? = null
    private var hasStarted = false
    private val voice: TextToSpeech = TextToSpeech(context) { Handler(Looper.getMainLooper()).post(::onStarted) }

    fun play(sound: AppSound) {
        playing?.release()
        playing = start(sound, loops = 0)
    }

    fun beat(sound: AppSound?) {
        beating?.release()
        beating = sound?.let { start(it, loops = -1) }
    }

    fun say(speech: AppSpeech) {
        unsaid = speech.takeUnless { hasStarted }
        // The app hears of the call, and says again afterwards what must be heard.
        if (!hasStarted || focus.isInCall) return
        voice.setLanguage(SystemLocale.speaking(speech.language))
        val text = speech.text.take(TextToSpeech.getMaxSpeechInputLength() - 1)
        val outcome = voice.speak(text, TextToSpeech.QUEUE_FLUSH, null, "${speech.id}")
        if (outcome != TextToSpeech.SUCCESS) app.said(speech.id)
    }

    fun hush() {
        unsaid = null
        voice.stop()
        playing?.release()
        playing = null
    }

    fun vibrate(patternMs: List<Long>) {
        val vibrator = context.getSystemService(Vibrator::class.java) ?: return
        val effect = VibrationEffect.createWaveform(patternMs.toLongArray(), -1)
        // Android drops most other kinds of vibration from an app that is not in view.
        if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.TIRAMISU) {
            vibrator.vibrate(effect, VibrationAttributes.createForUsage(VibrationAttributes.USAGE_ALARM))
        } else {
            @Suppress("DEPRECATION")
            vibrator.vibrate(effect, AudioAttributes.Builder().setUsage(AudioAttributes.USAGE_ALARM).build())
        }
    }

    override fun onStart(id: String) = Unit

    override fun onDone(id: String) = app.said(id.toLong())

    @Deprecated("Android still requires it")
    override fun onError(id: String) = onDone(id)

    private fun onStarted() {
        hasStarted = true
        voice.setAudioAttributes(media)
        voice.setSpeechRate(SPEECH_RATE)
        voice.setOnUtteranceProgressListener(this)
        unsaid?.let(::say)
    }

    /** Null in a call, or if the phone has no audio to spare. The walk goes on without this sound. */
    private fun start(
        sound: AppSound,
        loops: Int,
    ): AudioTrack? {
        if (focus.isInCall) return null
        val format =
            AudioFormat
                .Builder()
                .setEncoding(AudioFormat.ENCODING_PCM_16BIT)
                .setChannelMask(AudioFormat.CHANNEL_OUT_MONO)
                .setSampleRate(sound.rateHz)
                .build()
        val bytes = sound.wav.size - WAV_HEADER_BYTES
        val track = AudioTrack(media, format, bytes, AudioTrack.MODE_STATIC, AudioManager.AUDIO_SESSION_ID_GENERATE)
        track.write(sound.wav, WAV_HEADER_BYTES, bytes)
        if (track.state != AudioTrack.STATE_INITIALIZED) return null.also { track.release() }
        track.setLoopPoints(0, bytes / Short.SIZE_BYTES, loops)
        return track.apply { play() }
    }
}
