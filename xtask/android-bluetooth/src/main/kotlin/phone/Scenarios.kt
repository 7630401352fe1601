package phone

import android.bluetooth.le.ScanSettings
import kotlinx.coroutines.delay
import kotlinx.coroutines.runBlocking
import kotlinx.coroutines.withTimeoutOrNull
import org.evenstep.EvenstepException
import org.evenstep.Family
import org.evenstep.Insole
import org.evenstep.InsoleStatus
import org.evenstep.LinkState
import org.evenstep.Problem
import org.evenstep.Radio
import org.evenstep.Store
import org.evenstep.Walk
import org.evenstep.bluetoothRadio
import org.evenstep.openStore
import java.io.File

/** Far longer than anything here takes, so that a busy machine fails nothing. */
private const val PATIENCE_MS = 90_000L

private suspend fun waitUntil(
    what: String,
    isSo: () -> Boolean,
) {
    checkNotNull(withTimeoutOrNull(PATIENCE_MS) { while (!isSo()) delay(10) }) { "it never happened that $what" }
}

private fun Walk.feet(): List<InsoleStatus> = status().let { listOf(it.left, it.right) }

private suspend fun Walk.streams() =
    waitUntil("both insoles stream") {
        feet().all { it.link == LinkState.STREAMING } && Phone.insoles.all { (Phone.notified[it.address] ?: 0) > 3 }
    }

private suspend fun Walk.reports(problem: Problem) =
    waitUntil("the walk reports $problem") { feet().all { it.problem == problem } }

/** Takes some more steps, stops, and leaves nothing open. */
private suspend fun Walk.goesOnAndEnds() {
    streams()
    val before = status().steps
    waitUntil("steps are counted") { status().steps >= before + 6 }
    stop()
    waitUntil("every client is closed") { Phone.clients.isEmpty() }
    waitUntil("the scan stops") { !Scans.isScanning }
    check(Scans.ignoredStarts == 0) { "Android ignored a scan" }
}

private suspend fun Radio.problem(): Problem? =
    try {
        check()
        null
    } catch (error: EvenstepException.Failed) {
        error.problem
    }

private class App(
    val store: Store,
    val radio: Radio,
) {
    /** With open insoles that the phone has just heard, so that a scenario depends on no scan. */
    suspend fun startWalk(): Walk {
        Phone.knownAddresses += Phone.insoles.map { it.address }
        val (left, right) = Phone.insoles.map { Insole(it.address, "insole", Family.OPEN) }
        store.pair(radio, left, right)
        return store.startWalk(radio).also { it.streams() }
    }

    suspend fun droppedLinks() {
        val walk = startWalk()
        repeat(50) { round ->
            Phone.insoles.forEach(Phone::dropLink)
            walk.streams()
            check(Phone.clients.size == 2) { "${Phone.clients.size} clients are open after ${2 * round + 2} drops" }
        }
        walk.goesOnAndEnds()
    }

    suspend fun pairing() {
        val (one, other) = radio.findInsoles(seconds = 6.0)
        check(store.pair(radio, one.insole, other.insole).left.id == Phone.insoles[0].address)
    }

    /** A new process on a phone that has heard nothing yet, and is in a pocket. */
    suspend fun reboot() {
        Phone.isScreenOn = false
        store.startWalk(radio).goesOnAndEnds()
    }

    suspend fun toggle() {
        val walk = startWalk()
        Phone.isScreenOn = false
        // First on a phone that still knows the addresses afterwards, then on one that does not.
        for (remembers in listOf(true, false)) {
            Phone.switchOff()
            waitUntil("the links are missed") { walk.feet().all { it.link == LinkState.RECONNECTING } }
            if (remembers) Phone.knownAddresses += Phone.insoles.map { it.address }
            Phone.isOn = true
            walk.streams()
        }
        walk.goesOnAndEnds()
    }

    suspend fun switchedOff() {
        val walk = startWalk()
        Phone.switchOff()
        check(radio.problem() == Problem.BLUETOOTH_OFF) { "the check does not see that Bluetooth is off" }
        walk.reports(Problem.BLUETOOTH_OFF)
        Phone.isOn = true
        walk.goesOnAndEnds()
    }

    suspend fun scans() {
        val found = List(8) { radio.findInsoles(seconds = 0.5).size }
        check(Scans.modes.all { it == ScanSettings.SCAN_MODE_LOW_LATENCY }) { "scans ran in modes ${Scans.modes}" }
        check(found.all { it == 2 } && Scans.ignoredStarts == 0) { "found $found, ${Scans.ignoredStarts} ignored" }
        radio.startScan().use { scan ->
            scan.next()
            Scans.hearBlank()
        }
        waitUntil("the scan stops") { !Scans.isScanning }
    }

    suspend fun revokedPermission() {
        val walk = startWalk()
        Phone.revokePermission()
        walk.reports(Problem.PERMISSION_DENIED)
        check(radio.problem() == Problem.PERMISSION_DENIED)
        Phone.isPermitted = true
        walk.goesOnAndEnds()
    }

    suspend fun abandonedAttempts() {
        val walk = startWalk()
        Phone.insoles.forEach { it.isInReach = false }
        Phone.insoles.forEach(Phone::dropLink)
        val old = Phone.clients.toSet()
        waitUntil("both are tried again") { (Phone.clients - old).size == 2 }
        walk.stop()
        waitUntil("every client is closed") { Phone.clients.isEmpty() }
        Phone.insoles.forEach { it.isInReach = true }
        store.startWalk(radio).goesOnAndEnds()
    }

    suspend fun refusedMtu() {
        Phone.refusesMtu = true
        startWalk().goesOnAndEnds()
    }
}

/** The launcher finds this by its name. A scenario fails by throwing. */
fun runScenario(
    name: String,
    insolesProgram: String,
): Unit =
    runBlocking {
        Phone.boot(insolesProgram, if (name in listOf("pairing", "reboot")) "orphe" else "open")
        val app = App(openStore(File("walks.db")), Phone.context.bluetoothRadio())
        when (name) {
            "dropped-links" -> app.droppedLinks()
            "pairing" -> app.pairing()
            "reboot" -> app.reboot()
            "toggle" -> app.toggle()
            "switched-off" -> app.switchedOff()
            "scans" -> app.scans()
            "revoked-permission" -> app.revokedPermission()
            "abandoned-attempts" -> app.abandonedAttempts()
            "refused-mtu" -> app.refusedMtu()
            else -> error("there is no scenario $name")
        }
    }
