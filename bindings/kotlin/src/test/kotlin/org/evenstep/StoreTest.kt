package org.evenstep

import kotlin.test.Test
import kotlin.test.assertContains
import kotlin.test.assertEquals
import kotlin.test.assertFalse
import kotlin.test.assertNotNull
import kotlin.test.assertNull
import kotlin.test.assertTrue

class StoreTest : StoreTestCase() {
    @Test
    fun `a trace gives the command line's steps`() =
        test {
            fun steps(json: String) =
                Regex(""""foot":\s*"(\w+)",\s*"contact_s":\s*([^,]+),\s*"off_s":\s*([^,]+),""")
                    .findAll(json)
                    .map { it.destructured }
                    .map { (foot, contact, off) -> Triple(foot.uppercase(), contact.toDouble(), off.toDouble()) }
                    .toList()
            val printed = steps(fixture("walk.json").readText())
            val store = open()
            val id = store.replayTrace(fixture("walk.trace").path).sessionId!!
            assertTrue(printed.size > 50)
            assertEquals(printed, store.steps(id).map { Triple(it.foot.name, it.contactS, it.offS) })
            assertEquals(printed, steps(store.analysisJson(id)))

            store.exportTrace(id, file("again.trace").path)
            assertEquals(store.steps(id), store.steps(store.replayTrace(file("again.trace").path).sessionId!!))
        }

    @Test
    fun `a recording is imported, reported, exported and deleted`() =
        test {
            val rows =
                (0 until 3000).map { tick ->
                    val (left, right) = listOf(tick, tick + 50).map { if (it % 100 < 60) 700 else 0 }
                    "${tick / 100.0},$left,$right"
                }
            file("walk.csv").writeText("time_s,left_1,right_1\n" + rows.joinToString("\n"))
            val store = open()
            val analysis = store.importRecording(listOf(file("walk.csv").path), ImportOptions(note = "a <b> note"))
            val id = analysis.sessionId!!
            assertEquals(120.0, analysis.cadenceSpm!!, 0.5)
            assertNull(analysis.left.strategies, "one sensor cannot tell")
            assertContains(store.sessionReport(id), "a &lt;b&gt; note")

            store.export(ExportFormat.STEPS_CSV, file("steps.csv").path)
            assertEquals(store.steps(id).size + 1, file("steps.csv").readLines().size)
            assertFails(Problem.INVALID_INPUT) { store.export(ExportFormat.JSON, file("walks.db").path) }
            assertFails(Problem.NOT_FOUND) { store.export(ExportFormat.JSON, file("none.json").path, 99) }
            assertFalse(file("none.json").exists())

            store.backUp(file("copy.db").path)
            store.deleteSession(id)
            assertFails(Problem.NOT_FOUND) { store.analysis(id) }
            store.restore(file("copy.db").path)
            assertEquals(analysis.steps, store.analysis(id).steps)
            store.deleteEverything()
            assertEquals(emptyList(), store.sessions())
        }

    @Test
    fun `goals, check-ins and notes follow the app's clock`() =
        test {
            val noon = Moment(1_780_000_000_000, 3600)
            val clock =
                object : WallClock {
                    override fun now() = noon
                }
            val store = openStore(file("walks.db"), clock)
            assertEquals(CueSettings() to Profile(), store.cueSettings() to store.profile())
            store.addSimulatedHistory(1)
            assertEquals(noon, store.sessions().last().started)
            store.setGoal(GoalKind.STEPS, 900, SetBy.THERAPIST)
            assertEquals(900, store.goals().single { it.kind == GoalKind.STEPS }.target)
            val keys = store.screen(ScreenKind.MASTERY).cards.map { it.key }
            for (goal in store.goals()) assertContains(keys, goal.cardKey)

            assertEquals(listOf(3, 3, 3, 3), store.questions().map { it.answers.size })
            store.addCheckIn(CheckIn(pain = Level.LOW))
            assertEquals(listOf(PastCheckIn(noon, CheckIn(pain = Level.LOW))), store.checkIns())
            val note = store.addNote("Clinic", "Keep going")
            assertContains(store.screen(ScreenKind.PERSUASION).spoken, "Keep going")
            store.deleteNote(note)
            assertEquals(emptyList(), store.notes())
            store.setLanguage("en-GB", englishMessages())
            assertEquals("en-GB", store.language())
        }

    @Test
    fun `stories and peer figures show until they are replaced`() =
        test {
            val store = open()
            store.addSimulatedHistory(1)
            val before = store.screen(ScreenKind.MODELLING).cards.map { it.key }
            store.setCommunity(listOf(Story("A title", "One.\nTwo.")), listOf(PeerFigure(2400, "steps a day")))
            assertFails(Problem.INVALID_INPUT) { store.setCommunity(emptyList(), listOf(PeerFigure(-1, "steps"))) }
            val (story, figure) = store.screen(ScreenKind.MODELLING).cards.takeLast(2)
            assertEquals("A title" to listOf("One.", "Two."), story.heading to story.lines)
            assertEquals(BigNumber(2400, "steps a day"), figure.number)
            store.setCommunity(emptyList(), emptyList())
            assertEquals(before, store.screen(ScreenKind.MODELLING).cards.map { it.key })
        }

    @Test
    fun `Rivermead answers are kept in order of time, and scored`() =
        test {
            val store = open()
            val (answers, earlier) = List(15) { it < 7 || it == 9 } to Moment(1_700_000_000_000, 3600)
            store.addRivermead(List(15) { true })
            store.addRivermead(answers, earlier)
            assertFails(Problem.INVALID_INPUT) { store.addRivermead(answers.drop(1)) }
            assertEquals(Rivermead(earlier, answers, 8), store.rivermead().first())
            assertEquals(listOf(8, 15), store.rivermead().map { it.score })
        }

    @Test
    fun `a session is analysed again for as long as it has its samples`() =
        test {
            val store = open()
            val first = store.replayTrace(fixture("walk.trace").path)
            val id = first.sessionId!!
            val again = store.reanalyze(id)
            assertEquals(id to first.steps, again.sessionId to again.steps)
            assertEquals(first.cadenceSpm!!, again.cadenceSpm!!, 0.1)
            assertEquals(listOf(again.steps), store.sessions().map { it.steps })
            val listed = store.steps(id)
            store.setKeepSamplesDays(0)
            assertFails(Problem.NOT_FOUND) { store.reanalyze(id) }
            assertEquals(listed, store.steps(id))
        }

    @Test
    fun `bad files and values are refused by kind`() =
        test {
            val store = open()
            file("junk").writeText("not what it should be\n".repeat(200))
            assertFails(Problem.BAD_FILE) { store.replayTrace(file("junk").path) }
            assertFails(Problem.BAD_FILE) { store.importRecording(listOf(file("junk").path)) }
            assertFails(Problem.BAD_FILE) { store.installModel("{}") }
            assertFails(Problem.BAD_FILE) { store.setForceModel("{}") }
            assertFails(Problem.INVALID_INPUT) { store.importRecording(emptyList()) }
            assertFails(Problem.INVALID_INPUT) { store.setKeepSamplesDays(-1) }
            assertFails(Problem.INVALID_INPUT) { simulateInsoles(SimulatorOptions(speed = 0.0)) }
            assertFails(Problem.NOT_WRITABLE) { openStore(file("junk/walks.db")) }
            assertEquals(emptyList(), store.sessions())
            file("cut.db").writeText("SQLite format 3\u0000 and no more")
            assertNotNull(openStore(file("cut.db")).setAsidePath())
        }
}
