package org.evenstep

import kotlinx.coroutines.flow.toList
import kotlin.test.Test
import kotlin.test.assertContains
import kotlin.test.assertEquals
import kotlin.test.assertFalse
import kotlin.test.assertNotNull
import kotlin.test.assertNull
import kotlin.test.assertTrue

class WalkTestsTest : StoreTestCase() {
    /** 150 s of one sensor a foot, with strides of this many hundredths of a second. */
    private suspend fun Store.importWalk(
        strideTicks: Int,
        daysAgo: Int,
        test: TestKind? = null,
    ): Analysis {
        val rows =
            (0 until 15_000).map { tick ->
                val loads = listOf(tick, tick + strideTicks / 2).map { it % strideTicks < 0.6 * strideTicks }
                "${tick / 100.0}," + loads.joinToString(",") { if (it) "700" else "0" }
            }
        file("walk.csv").writeText("time_s,left_1,right_1\n" + rows.joinToString("\n"))
        val started = SystemWallClock.now().run { copy(unixMs = unixMs - daysAgo * 86_400_000L) }
        return importRecording(listOf(file("walk.csv").path), ImportOptions(started = started, test = test))
    }

    @Test
    fun `a live test ends by itself and frees the insoles`() =
        test {
            val radio = simulator(hasMotion = true).radio()
            val store = paired(radio)
            val walk = store.startWalk(radio, WalkOptions(test = TestKind.TWO_MINUTE))
            val stop = walk.cues().toList().last()
            assertTrue(stop.kind == CueKind.TEST_STOP && stop.speech)
            assertEquals(0, walk.status().testSecondsLeft)
            val result = assertNotNull(walk.stop().analysis.test)
            assertEquals(TestKind.TWO_MINUTE, result.kind)
            assertTrue(assertNotNull(result.distanceM) > 10 && result.change == null)
            val next = store.startWalk(radio).stop()
            assertNull(next.analysis.test)
        }

    @Test
    fun `a test falls due, and without an IMU has steps and no distance`() =
        test {
            val store = open()
            assertNull(store.dueTest())
            for (daysAgo in listOf(6, 4, 2)) store.importWalk(100, daysAgo)
            val analysis = store.importWalk(100, 0, assertNotNull(store.dueTest()))
            val result = assertNotNull(analysis.test)
            assertTrue(result.steps in 238..242 && result.distanceM == null && result.flaw == null, "$result")
            assertContains(store.resultScreen(analysis.sessionId!!).spoken, "steps in two minutes")
            assertNull(store.dueTest())
        }

    @Test
    fun `an alarm stands until it is seen to`() =
        test {
            val store = open()

            suspend fun isShown() = store.screen(ScreenKind.HOME).cards.any { it.key == "decline" }
            for (daysAgo in listOf(6, 4, 2)) store.importWalk(100, daysAgo)
            assertFalse(store.seeToAlarm())
            store.importWalk(180, 0)
            assertTrue(isShown() && store.dueTest() == null)
            assertTrue(store.seeToAlarm())
            assertFalse(isShown() || store.seeToAlarm())
        }
}
