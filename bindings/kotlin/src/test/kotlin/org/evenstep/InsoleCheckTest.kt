package org.evenstep

import org.junit.Test
import kotlin.test.assertEquals
import kotlin.test.assertFalse
import kotlin.test.assertNotNull
import kotlin.test.assertNull
import kotlin.test.assertTrue

class InsoleCheckTest : StoreTestCase() {
    @Test
    fun `a check prompts, and does not pass someone who only walks`() =
        test {
            val radio = simulator(hasMotion = true).radio()
            paired(radio).use { store ->
                val check = store.checkInsoles(radio, tracePath = file("check.trace").path)
                val prompts = buildList { while (true) add(check.nextPrompt() ?: break) }
                assertEquals((1..11).toList(), prompts.map { it.number })
                assertEquals(CheckPosture.HEEL to Foot.LEFT, prompts[1].posture to prompts[1].foot)
                val report = assertNotNull(check.report())
                assertFalse(report.passed)
                assertEquals(CheckVerdict.AGREES, report.findings.first { it.topic == CheckTopic.RATE }.verdict)
                assertTrue(file("check.trace").length() > 100_000)
            }
        }

    @Test
    fun `a check holds the insoles until it is cancelled`() =
        test {
            val radio = simulateInsoles(SimulatorOptions()).radio()
            paired(radio).use { store ->
                val check = store.checkInsoles(radio)
                assertFails(Problem.WALK_UNDER_WAY) { store.startWalk(radio) }
                check.cancel()
                assertNull(check.report())
                store.startWalk(radio).use { it.stop() }
                store.setProfile(Profile(affected = Affected.LEFT))
                assertEquals(Foot.RIGHT, store.strongerFoot())
            }
        }
}
