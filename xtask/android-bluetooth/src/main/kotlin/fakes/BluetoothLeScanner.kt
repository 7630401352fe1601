package android.bluetooth.le

import phone.Scans

class BluetoothLeScanner {
    fun startScan(
        filters: List<ScanFilter>?,
        settings: ScanSettings,
        callback: ScanCallback,
    ): Unit = Scans.start(filters.orEmpty(), settings, callback)

    fun stopScan(callback: ScanCallback): Unit = Scans.stop(callback)
}
