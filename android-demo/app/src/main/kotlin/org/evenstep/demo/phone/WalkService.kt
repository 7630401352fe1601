package org.evenstep.demo.phone

import android.annotation.SuppressLint
import android.app.Notification
import android.app.NotificationChannel
import android.app.NotificationManager
import android.app.PendingIntent
import android.app.Service
import android.content.Context
import android.content.Intent
import android.os.Build
import android.os.IBinder
import android.os.PowerManager
import org.evenstep.AppNotice

/** Keeps the process and the processor running during a walk, under a notification. */
class WalkService : Service() {
    /** The first keeps cues on time. The second turns the screen off in a pocket, so that nothing is pressed. */
    private val locks by lazy {
        val power = getSystemService(PowerManager::class.java)
        listOf(PowerManager.PARTIAL_WAKE_LOCK, PowerManager.PROXIMITY_SCREEN_OFF_WAKE_LOCK)
            .filter(power::isWakeLockLevelSupported)
            .map { power.newWakeLock(it, "evenstep:walk").apply { setReferenceCounted(false) } }
    }

    override fun onBind(intent: Intent?): IBinder? = null

    // The app ends a walk that has no steps, and the locks are let go then.
    @SuppressLint("WakelockTimeout")
    override fun onStartCommand(
        intent: Intent?,
        flags: Int,
        startId: Int,
    ): Int {
        val notice = wanted ?: return START_NOT_STICKY.also { stopSelf(startId) }
        running = this
        locks.forEach { it.acquire() }
        try {
            // Its type, connectedDevice, comes from the manifest.
            startForeground(WALK_ID, notification(this, notice, isOngoing = true))
        } catch (_: IllegalStateException) {
            // The app was left just as the walk began. Android will end the service, which saves the walk.
        }
        // If the process dies, the store recovers the walk at the next launch.
        return START_NOT_STICKY
    }

    override fun onDestroy() {
        if (running === this) phone.app.mustStop()
        running = null
        locks.forEach { it.release() }
        getSystemService(NotificationManager::class.java).cancel(WALK_ID)
        super.onDestroy()
    }

    companion object {
        private const val CHANNEL = "walk"
        private const val WALK_ID = 1
        private const val LEFT_ID = 2
        private var wanted: AppNotice? = null
        private var running: WalkService? = null

        /** Starts the service, changes its notification, or with null ends it. */
        fun keepRunning(
            context: Context,
            notice: AppNotice?,
        ) {
            val notifications = context.getSystemService(NotificationManager::class.java)
            val service = Intent(context, WalkService::class.java)
            if (wanted == null) notifications.cancel(LEFT_ID)
            wanted = notice
            if (notice == null) {
                running = null
                context.stopService(service)
            } else if (running != null) {
                notifications.notify(WALK_ID, notification(context, notice, isOngoing = true))
            } else {
                // This fails once the app is out of view. The walk then lasts while Android lets the process run.
                runCatching { context.startService(service) }
            }
        }

        fun leave(
            context: Context,
            notice: AppNotice,
        ) = context
            .getSystemService(NotificationManager::class.java)
            .notify(LEFT_ID, notification(context, notice, isOngoing = false))

        /** It has no Stop or Pause button, which a pocket could press. */
        private fun notification(
            context: Context,
            notice: AppNotice,
            isOngoing: Boolean,
        ): Notification {
            val channel = NotificationChannel(CHANNEL, notice.channel, NotificationManager.IMPORTANCE_LOW)
            context.getSystemService(NotificationManager::class.java).createNotificationChannel(channel)
            val open = context.packageManager.getLaunchIntentForPackage(context.packageName)
            val builder =
                Notification
                    .Builder(context, CHANNEL)
                    .setSmallIcon(android.R.drawable.stat_sys_data_bluetooth)
                    .setContentTitle(notice.title)
                    .setContentText(notice.text)
                    .setContentIntent(PendingIntent.getActivity(context, 0, open, PendingIntent.FLAG_IMMUTABLE))
                    .setOngoing(isOngoing)
                    .setAutoCancel(!isOngoing)
                    .setOnlyAlertOnce(true)
            if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.S) {
                builder.setForegroundServiceBehavior(Notification.FOREGROUND_SERVICE_IMMEDIATE)
            }
            return builder.build()
        }
    }
}
