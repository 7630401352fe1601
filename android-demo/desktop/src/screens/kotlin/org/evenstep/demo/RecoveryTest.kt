package org.evenstep.demo

import org.evenstep.CheckIn
import org.evenstep.Foot
import org.evenstep.ImportOptions
import org.evenstep.Level
import org.evenstep.Moment
import org.evenstep.SimulatorOptions
import org.evenstep.Store
import org.evenstep.WallClock
import org.evenstep.openStore
import org.evenstep.simulateInsoles
import java.io.File
import kotlin.test.Test
import kotlin.test.assertEquals
import kotlin.test.assertTrue

/** Walk tests, and the pages that only weeks of walks bring. */
class RecoveryTest {
    private suspend fun Wearer.daysAgo(
        days: Int,
        work: suspend (Store) -> Unit,
    ) {
        val then = Moment(phone.now().unixMs - days * 86_400_000L, 0)
        val clock =
            object : WallClock {
                override fun now() = then
            }
        openStore(database, clock).use { work(it) }
    }

    /** 90 s of one sensor a foot, with strides of this many hundredths of a second. */
    private suspend fun Wearer.importWalk(
        strideTicks: Int,
        days: Int,
    ) {
        val rows =
            (0 until 9000).map { tick ->
                val loads = listOf(tick, tick + strideTicks / 2).map { it % strideTicks < 0.6 * strideTicks }
                "${tick / 100.0}," + loads.joinToString(",") { if (it) "700" else "0" }
            }
        val file = File(home, "walk.csv").apply { writeText("time_s,left_1,right_1\n" + rows.joinToString("\n")) }
        daysAgo(days) { it.importRecording(listOf(file.path), ImportOptions()) }
    }

    @Test
    fun `a practice test goes from the menu to its result`() =
        journey {
            answerFirstQuestions()
            tap("try-without", "menu", "walk-test")
            look("walk-test")
            tap("two-minute")
            look("test-ready", "large")
            tap("start-test")
            look("result", "large", name = "test-result")
        }

    @Test
    fun `a dense insole is drawn cell by cell, during a test and after it`() =
        journey {
            // So slow that the test outlasts every wait here.
            radio = simulateInsoles(SimulatorOptions(affected = Foot.LEFT, speed = 1.5, isDense = true)).radio()
            answerFirstQuestions()
            pair()
            tap("done", "menu", "walk-test", "six-minute", "start-test")
            walkOn(24)
            until { checkNotNull(live).feet.any { foot -> foot.spots.any { it.level > 0.7f } } }
            look("testing", "large")
            tap("stop", "yes-stop")
            look("result", name = "test-cut-short")
            goHome()
            tap("menu", "my-step")
            look("my-step", name = "my-step-dense")
            val (own, typical) = panels.first().feet
            assertTrue(own.cells.size > 150 && typical.cells.size == 4)
        }

    @Test
    fun `a test is offered, and not while the advice to call stands`() =
        journey {
            answerFirstQuestions()
            pair()
            for (days in 3 downTo 1) importWalk(100, days)
            tap("done")
            look("home", name = "home-test-offer")
            assertEquals(listOf("test-offer"), rows.map { it.key })
            importWalk(180, 0)
            tap("menu", "walk-test")
            look("test-later")
            goHome()
            look("home", name = "home-alarm")
            tap("seen-to")
            look("seen-to")
            tap("yes-seen-to")
            assertTrue(panels.none { it.key == "decline" })
        }

    @Test
    fun `weeks of check-ins stand beside the walking`() =
        journey {
            answerFirstQuestions()
            pair()
            daysAgo(0) { it.addSimulatedHistory(6) }
            for (days in 40 downTo 1 step 3) {
                val confidence = listOf(Level.HIGH, Level.MEDIUM, Level.LOW)[days / 14]
                daysAgo(days) { it.addCheckIn(CheckIn(confidence = confidence, pain = Level.LOW)) }
            }
            tap("done", "menu", "how-i-feel")
            look("how-i-feel", name = "how-i-feel-weeks")
            display.scroll()
            look("how-i-feel", name = "how-i-feel-charts")
        }
}
