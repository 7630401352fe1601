package org.evenstep.demo

import android.app.NotificationManager
import android.content.Intent
import android.media.AudioFocusRequest
import android.media.AudioManager
import android.media.AudioTrack
import android.os.Looper
import android.os.PowerManager
import android.speech.tts.TextToSpeech
import kotlinx.coroutines.runBlocking
import org.evenstep.AppItem
import org.evenstep.demo.phone.EvenstepApp
import org.evenstep.demo.phone.WalkService
import org.evenstep.demo.phone.phone
import org.evenstep.openStore
import org.robolectric.Robolectric
import org.robolectric.RuntimeEnvironment
import org.robolectric.Shadows.shadowOf
import org.robolectric.android.controller.ServiceController
import org.robolectric.shadows.ShadowAudioTrack
import org.robolectric.shadows.ShadowPowerManager
import org.robolectric.shadows.ShadowTextToSpeech
import org.robolectric.util.ReflectionHelpers
import java.time.Duration
import kotlin.test.assertTrue
import kotlin.time.Duration.Companion.minutes
import kotlin.time.TimeSource

/** The real application, with a practice walker who is quick. */
open class QuickApp : EvenstepApp() {
    override fun options() = super.options().copy(practiceSpeed = 20.0)
}

class ImpatientApp : QuickApp() {
    override fun options() = super.options().copy(idleLimitS = 200.0)
}

/** Does what Android's system would: runs the main thread, starts and ends the service, and starts the voice. */
class Android {
    val context get() = RuntimeEnvironment.getApplication()
    val phone by lazy {
        shadowOf(system<PowerManager>()).setIsWakeLockLevelSupported(PowerManager.PARTIAL_WAKE_LOCK, true)
        ShadowAudioTrack.addAudioDataListener { _, data, _ -> playedBytes += data.size }
        context.phone.also { voice.onInitListener.onInit(TextToSpeech.SUCCESS) }
    }
    var service: ServiceController<WalkService>? = null
    var playedBytes = 0

    val page get() = checkNotNull(phone.page.value)
    val audio get() = shadowOf(system<AudioManager>())
    val wakeLock: PowerManager.WakeLock get() = ShadowPowerManager.getLatestWakeLock()
    val notifications get() = shadowOf(system<NotificationManager>()).allNotifications
    val said: List<String> get() = voice.spokenTextList
    private val voice get() = shadowOf(ShadowTextToSpeech.getLastTextToSpeechInstance())

    /** Robolectric keeps no list of tracks, so this looks at the speaker's own. */
    val isBeating: Boolean
        get() {
            val track =
                ReflectionHelpers.getField<AudioTrack?>(
                    ReflectionHelpers.getField<Any>(phone, "speaker"),
                    "beating",
                )
            return track?.playState == AudioTrack.PLAYSTATE_PLAYING
        }

    inline fun <reified T> system(): T = context.getSystemService(T::class.java)

    /** The time limit only ends a test that hangs. */
    fun until(isSo: () -> Boolean) {
        val limit = TimeSource.Monotonic.markNow() + 2.minutes
        while (phone.page.value == null || !isSo()) {
            assertTrue(limit.hasNotPassedNow(), "stuck at ${phone.page.value?.key}")
            Thread.sleep(5)
            shadowOf(Looper.getMainLooper()).idleFor(Duration.ofMillis(20))
            shadowOf(context).nextStartedService?.let { intent ->
                service =
                    (service ?: Robolectric.buildService(WalkService::class.java, intent).create()).startCommand(0, 1)
            }
            if (shadowOf(context).nextStoppedService != null) destroyService()
        }
    }

    fun idle(seconds: Long) = shadowOf(Looper.getMainLooper()).idleFor(Duration.ofSeconds(seconds))

    fun destroyService() {
        service?.destroy()
        service = null
    }

    fun nextActivity(): Intent {
        until { shadowOf(context).peekNextStartedActivity() != null }
        return shadowOf(context).nextStartedActivity
    }

    fun changeFocus(
        request: AudioFocusRequest,
        change: Int,
    ) = ReflectionHelpers
        .getField<AudioManager.OnAudioFocusChangeListener>(request, "mFocusListener")
        .onAudioFocusChange(change)

    private fun button(key: String) =
        (page.items.map { (it as? AppItem.Button)?.button } + page.main + page.leftKey + page.rightKey)
            .find { it?.key == key }

    /** No key may be on the page before its own too. */
    fun press(vararg keys: String) =
        keys.forEach { key ->
            until { button(key) != null }
            phone.app.press(page.id, key)
        }

    fun startPractice(vararg cues: String) {
        press("begin", "left-side", "right-hand", "try-without", "menu", "settings", "cues", *cues)
        repeat(3) { phone.app.back() }
        press("start")
        until { service != null }
        // The samples of the cues are not what the tests listen for.
        until { cues.isEmpty() || audio.lastAbandonedAudioFocusRequest != null || isBeating }
        playedBytes = 0
    }

    fun walkOn(steps: Int) {
        fun counted() =
            page.items.sumOf {
                (it as? AppItem.Feet)
                    ?.live
                    ?.steps
                    ?.filter(Char::isDigit)
                    ?.toInt() ?: 0
            }
        val before = counted()
        until { counted() >= before + steps }
    }

    fun lastSession() =
        runBlocking {
            openStore(context.noBackupFilesDir.resolve("practice.db")).use { it.sessions().last() }
        }
}
