package org.evenstep.demo

import android.Manifest
import android.app.Notification
import android.app.NotificationManager
import android.bluetooth.BluetoothManager
import android.content.Intent
import android.content.pm.PackageManager
import android.media.AudioAttributes
import android.media.AudioManager
import android.os.Vibrator
import android.provider.Settings
import org.evenstep.Moment
import org.evenstep.SessionState
import org.evenstep.demo.phone.AndroidLocale
import org.evenstep.demo.phone.AudioFocus
import org.evenstep.demo.phone.PermissionActivity
import org.junit.runner.RunWith
import org.robolectric.Robolectric
import org.robolectric.RobolectricTestRunner
import org.robolectric.Shadows.shadowOf
import org.robolectric.annotation.Config
import kotlin.test.AfterTest
import kotlin.test.Test
import kotlin.test.assertContains
import kotlin.test.assertEquals
import kotlin.test.assertFalse
import kotlin.test.assertNotNull
import kotlin.test.assertNotSame
import kotlin.test.assertNull
import kotlin.test.assertSame
import kotlin.test.assertTrue

/** The app's own Android classes over the real library, on Android 14's framework. */
@RunWith(RobolectricTestRunner::class)
@Config(sdk = [34], manifest = Config.NONE, application = QuickApp::class, qualifiers = "en-rGB")
class PocketTest {
    private val android = Android()

    /** The service's class outlives a test, so each ends its walk. */
    @AfterTest
    fun shutDown() {
        android.phone.app.shutDown()
        android.until { android.service == null }
    }

    @Test
    fun `a walk goes on with the screen off, and its cues duck the music`() =
        with(android) {
            startPractice("speech", "sound", "vibration")
            val service = shadowOf(checkNotNull(service).get())
            val notification = assertNotNull(service.lastForegroundNotification)
            assertEquals("Simulated practice", notification.extras.getString(Notification.EXTRA_TITLE))
            assertNull(notification.actions, "a pocket has nothing to press")
            assertTrue(wakeLock.isHeld)

            phone.app.setVisible(false)
            until { "Left heel first." in said }
            assertTrue(playedBytes > 0)
            assertEquals(listOf(0L, 300L), shadowOf(system<Vibrator>()).pattern.toList())
            val focus = audio.lastAudioFocusRequest.audioFocusRequest
            assertEquals(AudioManager.AUDIOFOCUS_GAIN_TRANSIENT_MAY_DUCK, focus.focusGain)
            until { audio.lastAbandonedAudioFocusRequest === focus }

            phone.app.setVisible(true)
            press("pause", "yes-pause")
            until { notifications.singleOrNull()?.extras?.getString(Notification.EXTRA_TEXT) == "Paused" }
            press("stop", "yes-stop")
            until { page.key == "result" && this.service == null }
            assertTrue(!wakeLock.isHeld && notifications.isEmpty())
        }

    @Test
    fun `a call silences the beat and the cues, and they come back after it`() =
        with(android) {
            startPractice("speech", "sound", "metronome")
            phone.app.setVisible(false)
            until { isBeating }
            system<AudioManager>().mode = AudioManager.MODE_IN_CALL
            // Android's second passes, in which the phone notices.
            idle(seconds = 1)
            until { !isBeating }
            val before = said.size to playedBytes
            walkOn(200)
            assertEquals(before, said.size to playedBytes)
            system<AudioManager>().mode = AudioManager.MODE_NORMAL
            until { isBeating }
            until { said.size > before.first }
        }

    @Test
    fun `focus that is lent counts as a call, and focus that is lost is asked for again`() =
        with(android) {
            val calls = mutableListOf<Boolean>()
            val focus = AudioFocus(context, AudioAttributes.Builder().build(), calls::add)
            focus.want(true)
            val first = audio.lastAudioFocusRequest
            changeFocus(first.audioFocusRequest, AudioManager.AUDIOFOCUS_LOSS_TRANSIENT)
            idle(seconds = 5)
            assertEquals(listOf(true), calls)
            changeFocus(first.audioFocusRequest, AudioManager.AUDIOFOCUS_GAIN)
            assertSame(first, audio.lastAudioFocusRequest)
            changeFocus(first.audioFocusRequest, AudioManager.AUDIOFOCUS_LOSS)
            assertNotSame(first, audio.lastAudioFocusRequest)
            assertEquals(listOf(true, false), calls)

            focus.want(false)
            val last = audio.lastAudioFocusRequest
            system<AudioManager>().mode = AudioManager.MODE_IN_COMMUNICATION
            focus.want(true)
            assertTrue(focus.isInCall)
            assertSame(last, audio.lastAudioFocusRequest, "a call is not ducked")
        }

    @Test
    fun `a walk is saved when Android ends the service`() =
        with(android) {
            startPractice()
            walkOn(10)
            destroyService()
            until { page.key == "result" }
            assertFalse(wakeLock.isHeld)
            assertEquals(SessionState.COMPLETE, lastSession().state)
        }

    @Test
    @Config(application = ImpatientApp::class)
    fun `a forgotten walk lets go of the wake lock and leaves a notification`() =
        with(android) {
            startPractice()
            walkOn(10)
            press("pause", "yes-pause")
            phone.app.setVisible(false)
            until { page.key == "idle" && service == null }
            assertFalse(wakeLock.isHeld)
            val left = notifications.single()
            assertEquals("We stopped your walk", left.extras.getString(Notification.EXTRA_TITLE))
            assertEquals(0, left.flags and Notification.FLAG_ONGOING_EVENT)
            assertEquals("Walks", system<NotificationManager>().getNotificationChannel(left.channelId).name)
        }

    @Test
    fun `a refusal leads to the settings, and Android is not asked again once it has agreed`() =
        with(android) {
            press("begin", "left-side", "right-hand", "find-insoles")
            val asking = Robolectric.buildActivity(PermissionActivity::class.java, nextActivity()).setup()
            val asked = shadowOf(asking.get()).lastRequestedPermission.requestedPermissions
            val bluetooth = arrayOf(Manifest.permission.BLUETOOTH_SCAN, Manifest.permission.BLUETOOTH_CONNECT)
            assertEquals((bluetooth + Manifest.permission.POST_NOTIFICATIONS).toSet(), asked.toSet())
            asking.get().onRequestPermissionsResult(0, asked, IntArray(asked.size) { PackageManager.PERMISSION_DENIED })
            assertTrue(asking.get().isFinishing)
            asking.pause().stop().destroy()
            until { page.key == "refused" }
            shadowOf(context).clearNextStartedActivities()
            press("open-settings")
            assertEquals(Settings.ACTION_APPLICATION_DETAILS_SETTINGS, nextActivity().action)

            shadowOf(context).grantPermissions(*bluetooth)
            shadowOf(system<BluetoothManager>().adapter).setEnabled(false)
            press("try-again")
            until { page.key == "bluetooth-off" }
            assertNull(shadowOf(context).nextStartedActivity)
        }

    @Test
    fun `a report is shared as a file that only the chosen app may read`() =
        with(android) {
            press("begin", "left-side", "right-hand", "try-without", "menu", "settings", "share-report", "choose-who")
            val send = assertNotNull(nextActivity().getParcelableExtra(Intent.EXTRA_INTENT, Intent::class.java))
            assertTrue(send.flags and Intent.FLAG_GRANT_READ_URI_PERMISSION != 0)
            val name = assertNotNull(send.clipData).getItemAt(0).uri.pathSegments[0]
            assertContains(context.cacheDir.resolve("reports/$name").readText(), "<html")
        }

    @Test
    @Config(qualifiers = "de-rDE")
    fun `a phone in a language that the app lacks gets English in its own region's formats`() {
        val locale = AndroidLocale(android.context)
        val lateOnThursday = Moment(1_780_005_600_000, 3600)
        assertEquals(listOf("de-DE"), locale.languages())
        assertEquals("Thursday, 28 May", locale.date(lateOnThursday, "EEEEdMMMM", "en"))
        Settings.System.putString(android.context.contentResolver, Settings.System.TIME_12_24, "24")
        assertEquals("23:00", locale.date(lateOnThursday, "jm", "en"))
        android.until {
            android.phone.page.value
                ?.title == "Welcome"
        }
    }
}
