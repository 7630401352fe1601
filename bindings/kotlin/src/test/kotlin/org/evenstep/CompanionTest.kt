package org.evenstep

import kotlinx.coroutines.flow.toList
import quickstart.runWholeApp
import java.util.Locale
import kotlin.test.Test
import kotlin.test.assertContains
import kotlin.test.assertEquals
import kotlin.test.assertNull

class CompanionTest : StoreTestCase() {
    @Test
    fun `the whole app runs from its welcome to a refusal`() =
        test {
            val presses =
                mapOf("welcome" to "begin", "side" to "left-side", "hand" to "left-hand", "insoles" to "find-insoles")
            var last: AppPage? = null
            val refuse = { effect: AppEffect, app: CompanionApp ->
                if (effect is AppEffect.AskForRadio) app.refuseRadio(Problem.PERMISSION_DENIED)
            }
            runWholeApp(folder.root, refuse) { page, app ->
                last = page
                presses[page.key]?.let { app.press(page.id, it) }
                if (page.key == "refused") app.shutDown()
            }
            assertEquals("Bluetooth is not allowed", last?.title)
        }

    @Test
    fun `a bad translation is refused, and a locale that throws leaves English`() =
        test {
            val bad = AppOptions(folder.root.path, translations = listOf(AppTranslation("pl", "= {")))
            assertFails(Problem.INVALID_INPUT) { startCompanionApp(bad) }
            val broken =
                object : PhoneLocale by SystemLocale {
                    override fun languages(): List<String> = error("on purpose")
                }
            startCompanionApp(AppOptions(folder.root.path), broken).use { app ->
                assertEquals("en", app.next()?.page?.language)
                app.shutDown()
                eventually { app.next() == null }
            }
        }

    @Test
    fun `numbers and dates are the region's, in the app's language and on the wearer's clock`() {
        val before = Locale.getDefault()
        try {
            Locale.setDefault(Locale.GERMANY)
            val lateOnThursday = Moment(1_780_005_600_000, 3600)
            assertEquals("12.345", SystemLocale.number(12_345.0, "en"))
            assertContains(SystemLocale.date(lateOnThursday, "EEEEdMMMM", "en"), "Thursday")
            assertContains(SystemLocale.date(lateOnThursday, "EEEEdMMMM", "de"), "Donnerstag")
            assertEquals("23:00", SystemLocale.date(lateOnThursday, "jm", "de"))
        } finally {
            Locale.setDefault(before)
        }
    }

    @Test
    fun `a walk without steps ends itself, is kept and frees the insoles`() =
        test {
            val simulator = simulator()
            val store = paired(simulator.radio())
            val walk = store.startWalk(simulator.radio())
            walk.walkOn(10)
            val events = walk.subscribe()
            simulator.lose(Foot.LEFT, Foot.RIGHT)
            walk.endWhenIdle(10.0)
            eventually { checkNotNull(events.next()) is WalkEvent.EndedIdle }
            walk.events().toList()
            assertEquals(SessionState.COMPLETE, store.sessions().single().state)
            assertNull(walk.stop().savingProblem)
            store.startWalk(simulator.radio()).stop()
        }
}
