package org.evenstep.demo.phone

import android.app.Application
import android.content.Context
import android.os.Build
import org.evenstep.AppOptions
import org.evenstep.logToLogcat
import org.evenstep.startCompanionApp
import java.io.File

/** Holds the app, so that it outlives every activity. */
open class EvenstepApp : Application() {
    val phone by lazy { AndroidPhone(this, startCompanionApp(options(), AndroidLocale(this))) }

    override fun onCreate() {
        super.onCreate()
        logToLogcat()
    }

    protected open fun options() =
        AppOptions(
            folder = noBackupFilesDir.path,
            // The rules in res/xml name this file.
            cloudCopy = File(filesDir, "cloud-copy.db").path,
            scansByLocation = SCANS_BY_LOCATION,
            asksToNotify = ASKS_TO_NOTIFY,
        )
}

val Context.phone get() = (applicationContext as EvenstepApp).phone

/** Before Android 12, a scan counts as finding the phone's location. */
val SCANS_BY_LOCATION get() = Build.VERSION.SDK_INT < Build.VERSION_CODES.S
val ASKS_TO_NOTIFY get() = Build.VERSION.SDK_INT >= Build.VERSION_CODES.TIRAMISU
