package phone

import java.io.PrintStream
import java.util.UUID
import kotlin.concurrent.thread

private fun bytesOf(hex: String): ByteArray = hex.chunked(2).map { it.toInt(16).toByte() }.toByteArray()

/** One of the simulated insoles that the example `piped_insoles` serves. Its address is a random one. */
class FakeInsole(
    private val foot: Int,
    private val commands: PrintStream,
) {
    val address: String = "C6:05:04:03:02:A$foot"
    val uuids: MutableList<UUID> = mutableListOf()
    private val values = mutableListOf<ByteArray>()

    @Volatile
    var isInReach: Boolean = true

    /** As an ORPHE that lists no service, so that no filter by service could find it. */
    val advertisement: ByteArray = "INS0A1B2C3${"LR"[foot]}".let { byteArrayOf(12, 9) + it.toByteArray() }

    private fun send(
        verb: String,
        index: Int,
        bytes: ByteArray = byteArrayOf(),
    ) = commands.println("$verb $foot $index ${bytes.joinToString("") { "%02x".format(it) }}")

    fun read(uuid: UUID): ByteArray = values[uuids.indexOf(uuid)]

    fun write(
        uuid: UUID,
        value: ByteArray,
    ): Unit = send("write", uuids.indexOf(uuid), value)

    fun subscribe(uuid: UUID): Unit = send("subscribe", uuids.indexOf(uuid))

    fun disconnect(): Unit = send("disconnect", 0)

    companion object {
        fun startPair(
            program: String,
            family: String,
            onNotification: (FakeInsole, ByteArray) -> Unit,
        ): List<FakeInsole> {
            val process = ProcessBuilder(program, family).start()
            val commands = PrintStream(process.outputStream, true)
            val insoles = List(2) { FakeInsole(it, commands) }
            val output = process.inputStream.bufferedReader()
            for (line in generateSequence(output::readLine).takeWhile { it != "ready" }) {
                val (verb, foot, _, text) = line.split(" ")
                val insole = insoles[foot.toInt()]
                if (verb == "uuid") insole.uuids += UUID.fromString(text) else insole.values += bytesOf(text)
            }
            thread(isDaemon = true) {
                output.forEachLine { line ->
                    val (_, foot, _, text) = line.split(" ")
                    onNotification(insoles[foot.toInt()], bytesOf(text))
                }
            }
            return insoles
        }
    }
}
