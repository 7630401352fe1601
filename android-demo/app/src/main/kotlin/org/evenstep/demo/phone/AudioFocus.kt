package org.evenstep.demo.phone

import android.content.Context
import android.media.AudioAttributes
import android.media.AudioFocusRequest
import android.media.AudioManager
import android.os.Handler
import android.os.Looper

/** Lowers other apps' sound while the app wants to be heard, and says when a call has the sound. */
class AudioFocus(
    context: Context,
    attributes: AudioAttributes,
    private val onCall: (Boolean) -> Unit,
) {
    private val audio = context.getSystemService(AudioManager::class.java)
    private val main = Handler(Looper.getMainLooper())
    private val request =
        AudioFocusRequest
            .Builder(AudioManager.AUDIOFOCUS_GAIN_TRANSIENT_MAY_DUCK)
            .setAudioAttributes(attributes)
            .setOnAudioFocusChangeListener(::onFocus, main)
            .build()
    private val lookAgain = Runnable { look() }
    private var isWanted = false
    private var isHeld = false

    /** To a call, an alarm or a voice assistant, which gives it back. */
    private var isLent = false
    var isInCall = false
        private set

    fun want(isWanted: Boolean) {
        this.isWanted = isWanted
        if (!isWanted) {
            audio.abandonAudioFocusRequest(request)
            isHeld = false
            isLent = false
        }
        look()
    }

    private fun onFocus(change: Int) {
        isLent = isWanted && change == AudioManager.AUDIOFOCUS_LOSS_TRANSIENT
        if (change == AudioManager.AUDIOFOCUS_LOSS) isHeld = false
        look()
    }

    /** Android has no listener for its mode before 12, so this looks again each second. */
    private fun look() {
        val isNowInCall = isWanted && (isLent || audio.mode != AudioManager.MODE_NORMAL)
        if (isWanted && !isNowInCall && !isHeld) {
            isHeld = audio.requestAudioFocus(request) == AudioManager.AUDIOFOCUS_REQUEST_GRANTED
        }
        if (isNowInCall != isInCall) onCall(isNowInCall)
        isInCall = isNowInCall
        main.removeCallbacks(lookAgain)
        if (isWanted) main.postDelayed(lookAgain, 1000)
    }
}
