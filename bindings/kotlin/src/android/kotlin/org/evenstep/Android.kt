package org.evenstep

import android.Manifest
import android.bluetooth.BluetoothManager
import android.content.Context
import android.content.pm.PackageManager
import android.os.Build
import android.util.Log

/** Gives btleplug the JVM, once, and tells Rust how Bluetooth stands. */
internal object Btleplug {
    /** The application's, which lives as long as the process. */
    @Volatile
    var context: Context? = null

    val started: Unit by lazy {
        System.loadLibrary("evenstep_ffi")
        start()
    }

    @JvmStatic
    private external fun start()

    /** Called from android.rs, which knows these numbers. */
    @JvmStatic
    private fun status(): Int =
        when (context?.bluetoothProblem()) {
            null -> 0
            Problem.BLUETOOTH_OFF -> 1
            Problem.PERMISSION_DENIED -> 2
            else -> 3
        }
}

/** What to ask the wearer for on this version of Android. */
fun bluetoothPermissions(): List<String> =
    if (Build.VERSION.SDK_INT >= Build.VERSION_CODES.S) {
        listOf(Manifest.permission.BLUETOOTH_SCAN, Manifest.permission.BLUETOOTH_CONNECT)
    } else {
        listOf(Manifest.permission.ACCESS_FINE_LOCATION)
    }

/** Why Bluetooth cannot be used now. */
fun Context.bluetoothProblem(): Problem? {
    val adapter = getSystemService(BluetoothManager::class.java)?.adapter
    val isPermitted = bluetoothPermissions().all { checkSelfPermission(it) == PackageManager.PERMISSION_GRANTED }
    return when {
        adapter == null -> Problem.BLUETOOTH_ABSENT
        !isPermitted -> Problem.PERMISSION_DENIED
        !adapter.isEnabled -> Problem.BLUETOOTH_OFF
        else -> null
    }
}

/** The phone's Bluetooth. Throws if there is a [bluetoothProblem]. */
fun Context.bluetoothRadio(): Radio {
    bluetoothProblem()?.let { throw EvenstepException.Failed(it, "Bluetooth cannot be used now") }
    Btleplug.context = applicationContext
    Btleplug.started
    return Radio.system()
}

/** Sends the SDK's log to Logcat, with the tag `Evenstep`. */
fun logToLogcat(level: LogLevel = LogLevel.INFO) =
    logTo(level) { lineLevel, message ->
        val priority =
            when (lineLevel) {
                LogLevel.ERROR -> Log.ERROR
                LogLevel.WARN -> Log.WARN
                LogLevel.INFO -> Log.INFO
                LogLevel.DEBUG -> Log.DEBUG
                LogLevel.TRACE -> Log.VERBOSE
            }
        Log.println(priority, "Evenstep", message)
    }
