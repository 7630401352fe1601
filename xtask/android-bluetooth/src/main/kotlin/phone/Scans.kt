package phone

import android.bluetooth.BluetoothDevice
import android.bluetooth.le.ScanCallback
import android.bluetooth.le.ScanFilter
import android.bluetooth.le.ScanRecord
import android.bluetooth.le.ScanResult
import android.bluetooth.le.ScanSettings
import android.os.SystemClock
import java.util.concurrent.ConcurrentHashMap
import java.util.concurrent.CopyOnWriteArrayList

/** The phone's scanner, with Android's limits. */
object Scans {
    private const val MOST_STARTS = 5
    private const val STARTS_WINDOW_MS = 30_000

    /** At low power, Android listens for a tenth of each interval. */
    private const val INTERVAL_MS = 5120
    private const val LOW_POWER_WINDOW_MS = 512

    private class Scan(
        val filters: List<ScanFilter>,
        val mode: Int,
        val startedMs: Long,
    )

    private val running = ConcurrentHashMap<ScanCallback, Scan>()
    private val startsMs = CopyOnWriteArrayList<Long>()

    /** The mode of each scan that was asked for. */
    val modes: MutableList<Int> = CopyOnWriteArrayList()

    /** Starts that came too often, and were dropped without a word. */
    @Volatile var ignoredStarts: Int = 0

    val isScanning: Boolean get() = running.isNotEmpty()

    fun start(
        filters: List<ScanFilter>,
        settings: ScanSettings,
        callback: ScanCallback,
    ) {
        Phone.checkPermission()
        val nowMs = SystemClock.elapsedRealtime()
        modes += settings.scanMode
        if (startsMs.count { nowMs - it < STARTS_WINDOW_MS } >= MOST_STARTS) {
            ignoredStarts++
        } else if (running.putIfAbsent(callback, Scan(filters, settings.scanMode, nowMs)) == null) {
            startsMs += nowMs
        }
    }

    fun stop(callback: ScanCallback) {
        Phone.checkPermission()
        running -= callback
    }

    fun endAll(): Unit = running.clear()

    @Suppress("DEPRECATION")
    fun hear(advertisers: List<FakeInsole>) {
        for ((callback, scan) in running) {
            val intoIntervalMs = (SystemClock.elapsedRealtime() - scan.startedMs) % INTERVAL_MS
            val isListening =
                scan.mode == ScanSettings.SCAN_MODE_LOW_LATENCY || intoIntervalMs > INTERVAL_MS - LOW_POWER_WINDOW_MS
            if (!isListening || (scan.filters.isEmpty() && !Phone.isScreenOn)) continue
            for (insole in advertisers) {
                val record = ScanRecord.parseFromBytes(insole.advertisement)
                val result = ScanResult(BluetoothDevice(insole.address), record, -55, 0)
                if (scan.filters.isEmpty() || scan.filters.any { it.matches(result) }) {
                    Phone.knownAddresses += insole.address
                    callback.onScanResult(ScanSettings.CALLBACK_TYPE_ALL_MATCHES, result)
                }
            }
        }
    }

    /** Android allows a result without a record. */
    @Suppress("DEPRECATION")
    fun hearBlank() {
        val result = ScanResult(BluetoothDevice("11:22:33:44:55:66"), null, -90, 0)
        running.keys.forEach { it.onScanResult(ScanSettings.CALLBACK_TYPE_ALL_MATCHES, result) }
    }
}
