package org.evenstep

import java.util.HexFormat
import java.util.concurrent.ConcurrentHashMap
import java.util.concurrent.atomic.AtomicInteger
import kotlin.concurrent.thread

private const val SERVICE = "e7e50000-6c1b-4f0e-9a52-3d8b1f7c44a1"
private const val DATA = "e7e50001-6c1b-4f0e-9a52-3d8b1f7c44a1"

/**
 * Two insoles of the open profile with a heel and a ball sensor, written from its manual alone.
 * Each stands for 0.6 s of every second, unless the wearer leans on one.
 */
class OwnTransport(
    private val leantOn: Foot? = null,
    private val areBothLeft: Boolean = false,
) : Transport {
    @Volatile private var scan: ScanSink? = null
    val isScanning get() = scan != null

    @Volatile var failure: Exception? = null
    val links = ConcurrentHashMap<String, LinkSink>()

    /** How many samples each insole has sent. */
    val sent = List(2) { AtomicInteger() }
    private val startedNs = System.nanoTime()

    override suspend fun check() {
        failure?.let { throw it }
    }

    override suspend fun startScan(sink: ScanSink) {
        scan = sink
        for (id in listOf("left", "right")) sink.heard(Advertisement(id, services = listOf(SERVICE)))
    }

    override suspend fun stopScan() {
        scan = null
    }

    override suspend fun connect(
        id: String,
        sink: LinkSink,
    ): Int {
        links[id] = sink
        return 247
    }

    override suspend fun read(
        id: String,
        characteristic: String,
    ) = byteArrayOf(80)

    override suspend fun subscribe(
        id: String,
        characteristic: String,
    ) = Unit

    override suspend fun disconnect(id: String) {
        links.remove(id)
    }

    override suspend fun write(
        id: String,
        characteristic: String,
        value: ByteArray,
    ) {
        val sink = links.getValue(id)
        val side = if (id == "left" || areBothLeft) 0 else 1
        val description = "01010${side}000110270000000080400000000000000000" + "00010200e803881300004c1da00f0000"
        when (value[0].toInt()) {
            0x41 -> sink.notified(DATA, HexFormat.of().parseHex(description))
            0x42 -> thread(isDaemon = true) { stream(id, side, sink) }
        }
    }

    private fun now() = ((System.nanoTime() - startedNs) / 10_000_000).toInt()

    private fun stream(
        id: String,
        side: Int,
        sink: LinkSink,
    ) {
        var tick = now()
        while (links[id] === sink) {
            while (tick < now()) {
                val phase = leantOn?.let { if (it.ordinal == side) 30 else 99 } ?: ((tick + 50 * side) % 100)
                val readings = if (phase < 60) listOf(180 - 3 * phase, 3 * phase) else listOf(0, 0)
                val packet = listOf(2, tick * 10, tick * 10 shr 8) + readings
                sink.notified(DATA, packet.map(Int::toByte).toByteArray())
                sent[side].incrementAndGet()
                tick++
            }
            Thread.sleep(10)
        }
    }
}
