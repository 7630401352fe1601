package org.evenstep.demo

import org.evenstep.Foot
import org.evenstep.OwnTransport
import org.evenstep.Problem
import org.evenstep.Radio
import org.evenstep.openStore
import org.junit.Assume.assumeTrue
import java.io.File
import java.io.IOException
import java.util.concurrent.CountDownLatch
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertNotNull
import kotlin.test.assertTrue

/** Marks a database as a later release's, in the last byte of its header's version. */
private fun File.makeNewer() = writeBytes(readBytes().also { it[63] = 99 })

class TroubleTest {
    @Test
    fun `each reason why insoles cannot be paired has its page`() =
        journey {
            answerFirstQuestions()
            isLocationOff = true
            tap("find-insoles")
            look("location-off")
            isLocationOff = false
            for ((problem, key) in listOf(
                Problem.PERMISSION_DENIED to "refused",
                Problem.BLUETOOTH_OFF to "bluetooth-off",
                Problem.BLUETOOTH_FAILED to "bluetooth-stuck",
                Problem.BLUETOOTH_ABSENT to "no-bluetooth",
                Problem.OUT_OF_REACH to "no-answer",
                Problem.UNSUPPORTED_INSOLE to "unsupported",
            )) {
                refusal = problem
                touch("try-again")
                if (key == "bluetooth-off") look(key, "dark", "pseudo") else look(key)
            }
            refusal = null
            radio = Radio.custom(OwnTransport(areBothLeft = true))
            tap("back")
            pair()
            look("not-a-pair")
        }

    @Test
    fun `a lost insole shows, and a walk whose app died is recovered`() =
        journey {
            setUpAndWalk(20)
            insoles.dropOut(Foot.LEFT, 86_400.0)
            until { checkNotNull(live).feet.map { it.isLost } == listOf(true, false) }
            look("walking", name = "walking-insole-lost")
            // A copy made in mid-walk is what a killed app leaves behind.
            val killed = File(home, "killed").apply { mkdir() }
            openStore(database).use { store ->
                until { store.sessions().single().steps > 0 }
                store.backUp("$killed/evenstep.db")
            }
            options = options.copy(folder = killed.path)
            launchApp()
            look("recovered")
            tap("done")
            insoles.dropOut(Foot.RIGHT, 86_400.0)
            tap("start")
            look("getting-ready")
        }

    @Test
    fun `a walk without steps ends itself`() =
        journey {
            options = options.copy(idleLimitS = 120.0)
            launchApp()
            setUpAndWalk(10)
            Foot.entries.forEach { insoles.dropOut(it, 86_400.0) }
            look("idle", "pseudo")
            tap("next")
            assertEquals("result", page.key)
        }

    @Test
    fun `a database that is slow, newer, damaged or out of reach has its page`() =
        journey {
            answerFirstQuestions()
            shutDown()
            phone.gate = CountDownLatch(1)
            launchApp()
            look("opening")
            shutDown()
            database.makeNewer()
            launchApp()
            look("too-old")
            database.writeBytes(database.readBytes().apply { fill(7, 100, size) }.also { it[63] = 1 })
            touch("try-again")
            look("set-aside")
            options = options.copy(folder = database.path)
            launchApp()
            look("failed")
        }

    @Test
    fun `a cloud copy that is behind or was not restored is told of`() =
        journey {
            answerFirstQuestions()
            pair()
            tap("done", "menu", "settings", "backup")
            switchOn("backup")
            until { cloudCopy.length() > 0 }
            assertTrue(File(options.folder, "cloud-draft.db").mkdir())
            launchApp()
            until { rows.isNotEmpty() }
            look("home", name = "home-backup-stopped")
            tap("backup-stopped")
            look("backup-behind")
            cloudCopy.makeNewer()
            options = options.copy(folder = "$home/new-phone")
            launchApp()
            look("unrestored", "large")
            tap("delete-copy")
            look("delete-copy")
        }

    @Test
    fun `a walk on a full disk is saved once there is room`() {
        val disk = System.getenv("EVENSTEP_SMALL_DISK")
        assumeTrue("this needs a small disk of its own to fill", disk != null)
        journey(File(disk)) {
            setUpAndWalk(20)
            val ballast = File(home, "ballast")
            assertFailsWith<IOException> { ballast.writeBytes(ByteArray(32 shl 20)) }
            until { panels.any { it.key == "not-saving-full" } }
            look("walking", name = "walking-storage-full")
            tap("stop", "yes-stop")
            look("full")
            ballast.delete()
            tap("try-again")
            assertNotNull(panels.first().number)
        }
    }
}
