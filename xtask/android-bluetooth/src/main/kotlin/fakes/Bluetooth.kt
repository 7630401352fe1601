// The classes of Android that talk to its Bluetooth service. These talk to the fake phone.
package android.bluetooth

import android.bluetooth.le.BluetoothLeScanner
import android.content.Context
import phone.Phone
import java.util.UUID

class BluetoothManager {
    val adapter: BluetoothAdapter = BluetoothAdapter()
}

class BluetoothAdapter {
    val isEnabled: Boolean get() = Phone.isOn

    val bluetoothLeScanner: BluetoothLeScanner? get() = BluetoothLeScanner().takeIf { Phone.isOn }

    fun getRemoteDevice(address: String): BluetoothDevice = BluetoothDevice(address)

    companion object {
        @JvmStatic
        fun getDefaultAdapter(): BluetoothAdapter = BluetoothAdapter()

        @JvmStatic
        fun checkBluetoothAddress(address: String): Boolean = Regex("([0-9A-F]{2}:){5}[0-9A-F]{2}").matches(address)
    }
}

class BluetoothDevice(
    val address: String,
) {
    val name: String? = null

    @JvmOverloads
    @Suppress("UNUSED_PARAMETER")
    fun connectGatt(
        context: Context?,
        autoConnect: Boolean,
        callback: BluetoothGattCallback,
        transport: Int = 0,
    ): BluetoothGatt? = Phone.register(BluetoothGatt(address, callback))
}

/** One of the system's few clients. Like the real one, it takes one request at a time. */
@Suppress("DEPRECATION")
class BluetoothGatt(
    val address: String,
    val callback: BluetoothGattCallback,
) {
    @Volatile
    private var isBusy = false

    val services: List<BluetoothGattService> by lazy {
        val service = BluetoothGattService(UUID.randomUUID(), BluetoothGattService.SERVICE_TYPE_PRIMARY)
        for (uuid in Phone.insoleAt(address).uuids) {
            val characteristic = BluetoothGattCharacteristic(uuid, READ_WRITE_NOTIFY, 0)
            characteristic.addDescriptor(BluetoothGattDescriptor(CONFIGURATION, 0))
            service.addCharacteristic(characteristic)
        }
        listOf(service)
    }

    private fun request(answer: () -> Unit): Boolean {
        Phone.checkPermission()
        if (isBusy) return false
        isBusy = true
        Phone.overLink(this) {
            isBusy = false
            answer()
        }
        return true
    }

    fun disconnect(): Unit = Phone.disconnect(this)

    fun close(): Unit = Phone.close(this)

    fun discoverServices(): Boolean = request { callback.onServicesDiscovered(this, SUCCESS) }

    fun requestMtu(mtu: Int): Boolean =
        request {
            if (Phone.refusesMtu) {
                callback.onMtuChanged(this, 23, NOT_SUPPORTED)
            } else {
                callback.onMtuChanged(this, minOf(mtu, 247), SUCCESS)
            }
        }

    fun requestConnectionPriority(priority: Int): Boolean = priority in 0..2

    fun readRemoteRssi(): Boolean = request { callback.onReadRemoteRssi(this, -60, SUCCESS) }

    @Suppress("UNUSED_PARAMETER")
    fun setCharacteristicNotification(
        characteristic: BluetoothGattCharacteristic,
        enable: Boolean,
    ): Boolean = true

    fun readCharacteristic(characteristic: BluetoothGattCharacteristic): Boolean =
        request {
            characteristic.value = Phone.insoleAt(address).read(characteristic.uuid)
            callback.onCharacteristicRead(this, characteristic, SUCCESS)
        }

    fun writeCharacteristic(characteristic: BluetoothGattCharacteristic): Boolean =
        request {
            Phone.insoleAt(address).write(characteristic.uuid, characteristic.value)
            callback.onCharacteristicWrite(this, characteristic, SUCCESS)
        }

    fun writeDescriptor(descriptor: BluetoothGattDescriptor): Boolean =
        request {
            Phone.insoleAt(address).subscribe(descriptor.characteristic.uuid)
            callback.onDescriptorWrite(this, descriptor, SUCCESS)
        }

    fun deliver(value: ByteArray) {
        val characteristic = services[0].characteristics[0]
        characteristic.value = value
        callback.onCharacteristicChanged(this, characteristic)
    }

    private companion object {
        const val SUCCESS = 0
        const val NOT_SUPPORTED = 6
        const val READ_WRITE_NOTIFY = 0x1A
        val CONFIGURATION: UUID = UUID.fromString("00002902-0000-1000-8000-00805f9b34fb")
    }
}
