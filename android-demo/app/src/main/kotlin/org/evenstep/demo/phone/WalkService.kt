package org.evenstep.demo.phone

import android.annotation.SuppressLint
import android.app.Notification
import android.app.NotificationChannel
import android.app.NotificationManager
import android.app.PendingIntent
import android.app.Service
import android.content.Context
import android.content.Intent
import android.content.pm.ServiceInfo
import android.os.Build
import android.os.IBinder
import android.os.PowerManager
import kotlinx.coroutines.CoroutineStart
import kotlinx.coroutines.MainScope
import kotlinx.coroutines.cancel
import kotlinx.coroutines.launch
import org.evenstep.demo.model.LiveWalk
import org.evenstep.demo.model.Words
import org.evenstep.demo.pages.warnings

/** Owns a walk from start to end: follows it, plays its cues, and ends and saves it if the service is ended. */
class WalkService : Service() {
    private val scope = MainScope()
    private val notifications by lazy { getSystemService(NotificationManager::class.java) }

    override fun onBind(intent: Intent?): IBinder? = null

    override fun onStartCommand(
        intent: Intent?,
        flags: Int,
        startId: Int,
    ): Int {
        val walk = waiting.also { waiting = null }
        if (walk == null) {
            stopSelf(startId)
        } else {
            scope.launch(start = CoroutineStart.UNDISPATCHED) {
                own(walk)
                stopSelf(startId)
            }
        }
        // If the process dies, the store recovers the walk at the next launch.
        return START_NOT_STICKY
    }

    override fun onDestroy() {
        scope.cancel()
        super.onDestroy()
    }

    // A walk has no time limit, and the locks are let go when it ends.
    @SuppressLint("WakelockTimeout")
    private suspend fun own(walk: LiveWalk) {
        val power = getSystemService(PowerManager::class.java)
        // The first keeps cues on time. The second turns the screen off in a pocket, so that nothing is pressed.
        val locks =
            listOf(PowerManager.PARTIAL_WAKE_LOCK, PowerManager.PROXIMITY_SCREEN_OFF_WAKE_LOCK)
                .filter(power::isWakeLockLevelSupported)
                .map { power.newWakeLock(it, "evenstep:walk") }
        var shown = textOf(walk)
        enterForeground(notification(walk, shown))
        locks.forEach { it.acquire() }
        try {
            walk.follow(onStatus = {
                val text = textOf(walk)
                if (text != shown) notifications.notify(NOTIFICATION_ID, notification(walk, text))
                shown = text
            })
        } finally {
            locks.forEach { it.release() }
            stopForeground(STOP_FOREGROUND_REMOVE)
            notifications.cancel(NOTIFICATION_ID)
        }
    }

    private fun enterForeground(notification: Notification) {
        notifications.createNotificationChannel(
            NotificationChannel(CHANNEL, Words.WALK_CHANNEL, NotificationManager.IMPORTANCE_LOW),
        )
        try {
            if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.Q) {
                startForeground(NOTIFICATION_ID, notification, ServiceInfo.FOREGROUND_SERVICE_TYPE_CONNECTED_DEVICE)
            } else {
                startForeground(NOTIFICATION_ID, notification)
            }
        } catch (_: IllegalStateException) {
            // The app was left just as the walk began. Android will end the service, which saves the walk.
        }
    }

    /** It may show on a locked screen, so it holds no health data. */
    private fun textOf(walk: LiveWalk) =
        walk.warnings().firstNotNullOfOrNull { it.text.replace('\n', ' ') }
            ?: Words.PAUSED.takeIf { walk.status.paused }

    /** It has no Stop or Pause button, which a pocket could press. */
    private fun notification(
        walk: LiveWalk,
        text: String?,
    ): Notification {
        val open = packageManager.getLaunchIntentForPackage(packageName)
        val builder =
            Notification
                .Builder(this, CHANNEL)
                .setSmallIcon(android.R.drawable.stat_sys_data_bluetooth)
                .setContentTitle(if (walk.isSimulated) Words.PRACTICE else Words.WALKING)
                .setContentText(text)
                .setContentIntent(PendingIntent.getActivity(this, 0, open, PendingIntent.FLAG_IMMUTABLE))
                .setCategory(Notification.CATEGORY_SERVICE)
                .setOngoing(true)
                .setOnlyAlertOnce(true)
        if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.S) {
            builder.setForegroundServiceBehavior(Notification.FOREGROUND_SERVICE_IMMEDIATE)
        }
        return builder.build()
    }

    companion object {
        private const val CHANNEL = "walk"
        private const val NOTIFICATION_ID = 1

        /** An intent cannot hold a walk, so it waits here for the service to start. */
        private var waiting: LiveWalk? = null

        fun carry(
            context: Context,
            walk: LiveWalk,
        ) {
            waiting = walk
            try {
                context.startService(Intent(context, WalkService::class.java))
            } catch (_: IllegalStateException) {
                // The app is no longer in view. The walk lasts for as long as Android lets the process run.
                waiting = null
                context.app.model.scope
                    .launch { walk.follow() }
            }
        }
    }
}
