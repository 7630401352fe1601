package phone

import android.bluetooth.BluetoothGatt
import android.bluetooth.BluetoothManager
import android.content.Context
import android.content.ContextWrapper
import android.content.pm.PackageManager
import java.util.concurrent.ConcurrentHashMap
import java.util.concurrent.LinkedBlockingQueue
import kotlin.concurrent.thread

/** A phone's Bluetooth service, with the habits that docs/bluetooth.md lists. */
object Phone {
    private const val MOST_CLIENTS = 32
    private const val CONNECTED = 2
    private const val DISCONNECTED = 0
    private const val SUPERVISION_TIMEOUT = 8
    private const val GATT_FAILURE = 257

    lateinit var insoles: List<FakeInsole>
        private set

    @Volatile var isOn: Boolean = true

    @Volatile var isPermitted: Boolean = true

    @Volatile var isScreenOn: Boolean = true

    @Volatile var refusesMtu: Boolean = false

    /** Addresses heard since Bluetooth started. Any other is taken for a public one, and never answers. */
    val knownAddresses: MutableSet<String> = ConcurrentHashMap.newKeySet()

    /** Each stays taken until it is closed, whatever becomes of its link. */
    val clients: MutableSet<BluetoothGatt> = ConcurrentHashMap.newKeySet()
    private val attempts: MutableSet<BluetoothGatt> = ConcurrentHashMap.newKeySet()
    private val links = ConcurrentHashMap<String, BluetoothGatt>()

    /** How many notifications the present link to each address has carried. */
    val notified: MutableMap<String, Int> = ConcurrentHashMap()

    /** All callbacks come in order on one thread that is not the caller's, as Binder's do. */
    private val binder = LinkedBlockingQueue<() -> Unit>()

    val context: Context =
        object : ContextWrapper(null) {
            override fun getApplicationContext(): Context = this

            override fun getSystemServiceName(serviceClass: Class<*>): String = BLUETOOTH_SERVICE

            override fun getSystemService(name: String): Any = BluetoothManager()

            override fun checkSelfPermission(permission: String): Int =
                if (isPermitted) PackageManager.PERMISSION_GRANTED else PackageManager.PERMISSION_DENIED
        }

    fun boot(
        program: String,
        family: String,
    ) {
        insoles = FakeInsole.startPair(program, family) { insole, value -> binder.put { deliver(insole, value) } }
        thread(isDaemon = true) { while (true) binder.take()() }
        thread(isDaemon = true) {
            while (true) {
                Thread.sleep(50)
                binder.put(::connectWhatCanBe)
                binder.put { Scans.hear(insoles.filter { it.isInReach && !links.containsKey(it.address) }) }
            }
        }
    }

    fun insoleAt(address: String): FakeInsole = insoles.single { it.address == address }

    fun checkPermission() {
        if (!isPermitted) throw SecurityException("Need android.permission.BLUETOOTH_CONNECT permission")
    }

    private fun deliver(
        insole: FakeInsole,
        value: ByteArray,
    ) {
        links[insole.address]?.deliver(value) ?: return
        notified.merge(insole.address, 1, Int::plus)
    }

    private fun connectWhatCanBe() {
        for (gatt in attempts.filter { it.address in knownAddresses && insoleAt(it.address).isInReach }) {
            if (links.putIfAbsent(gatt.address, gatt) == null) {
                attempts -= gatt
                gatt.callback.onConnectionStateChange(gatt, 0, CONNECTED)
            }
        }
    }

    private fun unlink(gatt: BluetoothGatt): Boolean {
        attempts -= gatt
        if (!links.remove(gatt.address, gatt)) return false
        notified -= gatt.address
        insoleAt(gatt.address).disconnect()
        return true
    }

    fun register(gatt: BluetoothGatt): BluetoothGatt? {
        checkPermission()
        if (!isOn) return null
        if (clients.size >= MOST_CLIENTS) {
            binder.put { gatt.callback.onConnectionStateChange(gatt, GATT_FAILURE, DISCONNECTED) }
        } else {
            clients += gatt
            attempts += gatt
        }
        return gatt
    }

    /** A request over a link that is gone is never answered. */
    fun overLink(
        gatt: BluetoothGatt,
        answer: () -> Unit,
    ): Unit = binder.put { if (links[gatt.address] === gatt) answer() }

    fun disconnect(gatt: BluetoothGatt) {
        checkPermission()
        binder.put { if (unlink(gatt) && gatt in clients) gatt.callback.onConnectionStateChange(gatt, 0, DISCONNECTED) }
    }

    fun close(gatt: BluetoothGatt) {
        checkPermission()
        clients -= gatt
        binder.put { unlink(gatt) }
    }

    private fun onBinder(action: () -> Unit) {
        val done = LinkedBlockingQueue<Unit>()
        binder.put { done.put(action()) }
        done.take()
    }

    fun dropLink(insole: FakeInsole): Unit =
        onBinder {
            val gatt = links.getValue(insole.address)
            unlink(gatt)
            gatt.callback.onConnectionStateChange(gatt, SUPERVISION_TIMEOUT, DISCONNECTED)
        }

    /** Ends every link, client and scan, and tells nobody. */
    private fun endAll() {
        clients.toList().forEach(::unlink)
        clients.clear()
        Scans.endAll()
    }

    fun switchOff(): Unit =
        onBinder {
            isOn = false
            knownAddresses.clear()
            endAll()
        }

    /** A real phone also ends the app. This is the harder case, in which it lives to see every call throw. */
    fun revokePermission(): Unit =
        onBinder {
            isPermitted = false
            endAll()
        }
}
