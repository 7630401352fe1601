package org.evenstep.demo

import org.evenstep.Foot
import org.evenstep.Problem
import org.evenstep.SessionState
import org.evenstep.demo.model.SettingsPlace
import org.evenstep.demo.model.Words
import org.junit.Assume.assumeTrue
import java.io.File
import java.io.IOException
import kotlin.test.Test
import kotlin.test.assertContains
import kotlin.test.assertEquals
import kotlin.test.assertFailsWith
import kotlin.test.assertFalse
import kotlin.test.assertNotNull
import kotlin.test.assertTrue

class TroubleTest {
    @Test
    fun `each reason why a scan cannot start has its page and its way out`() =
        journey {
            answerFirstQuestions()
            phone.insoles.failWith(Problem.PERMISSION_DENIED)
            tap(Words.FIND_INSOLES, Words.OPEN_SETTINGS)
            assertEquals(Words.REFUSED, title)
            look("permission-refused")
            phone.insoles.failWith(Problem.BLUETOOTH_OFF)
            tap(Words.TRY_AGAIN, Words.OPEN_SETTINGS)
            assertEquals(Words.BLUETOOTH_OFF, title)
            look("bluetooth-off", alsoDark = true)
            phone.insoles.failWith(null)
            phone.scansByLocation = true
            phone.isLocationOn = false
            tap(Words.TRY_AGAIN, Words.OPEN_SETTINGS)
            assertEquals(listOf(SettingsPlace.APP, SettingsPlace.BLUETOOTH, SettingsPlace.LOCATION), phone.opened)
            phone.isLocationOn = true
            tap(Words.TRY_AGAIN)
            assertEquals(Words.CHOOSE_INSOLES, title)
        }

    @Test
    fun `a lost insole shows, and a walk that the system ends is saved`() =
        journey {
            setUpWithInsoles()
            walkFor(20)
            phone.insoles.dropOut(Foot.LEFT, 86_400.0)
            until { walk.feet[0].isLost && walk.feet[1].isWorking }
            assertContains(model.page.spoken, Words.LEFT_LOST)
            val drawn = walk.feet[1].spots
            until { walk.feet[1].spots !== drawn }
            assertTrue(walk.feet[0].spots.isEmpty())
            look("insole-lost")
            phone.service?.cancel()
            until { model.walk == null && !model.isBusy }
            val session = model.store.sessions().single()
            assertEquals(SessionState.COMPLETE, session.state)
            assertEquals(model.store.resultScreen(session.id).cards, cards)
        }

    @Test
    fun `a walk whose app died is recovered`() =
        journey {
            setUpWithInsoles()
            walkFor(4)
            until { model.store.sessions().any { it.steps >= 60 } }
            // A copy made in mid-walk is what a killed app leaves behind.
            folder = File(folder, "killed").apply { mkdir() }
            model.store.backUp(File(folder, "evenstep.db").path)
            tap(Words.STOP, Words.YES_STOP)
            launchApp()
            assertEquals(Words.RECOVERED, title)
            look("recovered")
            tap(Words.SEE_WALK)
            assertContains(cards.map { it.key }, "walk-interrupted")
        }

    @Test
    fun `a damaged database is told of, and goes when the data is deleted`() =
        journey {
            folder = File(folder, "damaged").apply { mkdir() }
            answerFirstQuestions()
            model.store.backUp(File(folder, "evenstep.db").path)
            File(folder, "evenstep.db").run { writeBytes(readBytes().apply { fill(7, 100, size) }) }
            launchApp()
            assertEquals(Words.SET_ASIDE, title)
            look("damaged")
            val kept = File(checkNotNull(model.store.setAsidePath()))
            assertTrue(kept.exists())
            model.stores.deleteEverything()
            assertFalse(kept.exists())
        }

    @Test
    fun `a walk on a full disk is saved once there is room`() {
        val disk = System.getenv("EVENSTEP_SMALL_DISK")
        assumeTrue("this needs a small disk of its own to fill", disk != null)
        journey(File(disk)) {
            setUpWithInsoles()
            walkFor(20)
            val ballast = File(folder, "ballast")
            assertFailsWith<IOException> {
                ballast.outputStream().use { out ->
                    repeat(8192) { out.write(ByteArray(4096)) }
                }
            }
            until { walk.status.savingProblem == Problem.STORAGE_FULL }
            look("storage-full-walk")
            val counted = walk.status.steps
            tap(Words.STOP, Words.YES_STOP)
            assertEquals(Words.FULL, title)
            look("storage-full")
            ballast.delete()
            tap(Words.TRY_AGAIN)
            assertTrue(
                model.store
                    .sessions()
                    .single()
                    .steps >= counted - 2,
            )
            assertNotNull(cards.first().number)
        }
    }
}
