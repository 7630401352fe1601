package org.evenstep.demo

import org.evenstep.Affected
import org.evenstep.CheckIn
import org.evenstep.CueSettings
import org.evenstep.Foot
import org.evenstep.Level
import org.evenstep.Profile
import org.evenstep.ScreenKind
import org.evenstep.SessionState
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.Chime
import org.evenstep.demo.model.Words
import java.io.File
import kotlin.test.Test
import kotlin.test.assertContains
import kotlin.test.assertEquals
import kotlin.test.assertFalse
import kotlin.test.assertNotNull
import kotlin.test.assertNull
import kotlin.test.assertTrue

class JourneyTest {
    @Test
    fun `from the first run through pairing and a walk to the feedback`() =
        journey {
            look("welcome", alsoLarge = true)
            tap(Words.BEGIN)
            look("side")
            tap(Words.LEFT_SIDE)
            look("hand")
            tap(Words.RIGHT_HAND)
            look("permissions")
            tap(Words.FIND_INSOLES)
            chooseInsoles()
            look("pairing")
            tap(Words.USE_THESE)
            look("paired")
            tap(Words.CHECK_SIDES)
            look("check-sides")
            tap(Words.LEANING)
            assertContains(listOf(Words.SIDES_CORRECT, Words.SIDES_SWAPPED, Words.SIDES_UNCLEAR), model.page.text)
            look("sides-checked")
            goHome()
            assertEquals(Profile(affected = Affected.LEFT, phoneHand = Foot.RIGHT), model.store.profile())
            assertEquals(listOf("no-walks"), cards.map { it.key })
            look("home-no-walks")

            tap(Words.MENU, Words.SETTINGS, Words.CUES, Words.SPEECH, Words.SOUND, Words.METRONOME, Words.VIBRATION)
            look("cues", alsoLarge = true)
            goHome()
            listOf(phone.said, phone.chimes, phone.buzzes).forEach { it.clear() }

            tap(Words.START)
            model.setVisible(false)
            walkOn(80)
            until { "Left heel first." in phone.said && phone.beatPerMinute != null }
            assertContains(phone.chimes, Chime.REMINDER)
            assertContains(phone.buzzes, Chime.REMINDER)
            assertTrue(walk.feet.all { it.spots.isEmpty() }, "a dark screen keeps no pressure")
            model.setVisible(true)
            until { walk.feet.all { it.spots.isNotEmpty() } }
            tap(Words.STOP)
            look("stop")
            tap(Words.YES_STOP)
            assertNull(phone.beatPerMinute)
            assertEquals(
                model.store
                    .sessions()
                    .single()
                    .steps,
                cards.first().number?.value,
            )

            tap(Words.NEXT)
            look("check-in", alsoLarge = true)
            val answer = display.centreOf("A bit tired")
            repeat(2) {
                display.touch(answer)
                display.advance(1)
            }
            settle()
            assertEquals("How stiff do you feel?", title, "a double tap answers one question")
            tap(Words.SKIP, "A lot of pain", "Quite sure")
            val answers = CheckIn(tiredness = Level.MEDIUM, pain = Level.HIGH, confidence = Level.MEDIUM)
            assertEquals(
                answers,
                model.store
                    .checkIns()
                    .single()
                    .answers,
            )
            for (kind in listOf(
                ScreenKind.BODY_SIGNS,
                ScreenKind.MASTERY,
                ScreenKind.MODELLING,
                ScreenKind.PERSUASION,
            )) {
                val screen = model.store.screen(kind)
                assertEquals(screen.cards, cards)
                tap(Words.LISTEN)
                assertTrue(phone.said.last().startsWith(screen.spoken), phone.said.last())
                tap(if (kind == ScreenKind.PERSUASION) Words.DONE else Words.NEXT)
            }
            until { cards.first().key == "today-steps" }
        }

    @Test
    fun `practice is marked, and leaves nothing behind once there are insoles`() =
        journey {
            answerFirstQuestions()
            tap(Words.TRY_WITHOUT)
            assertNotNull(model.page.notice)
            walkFor(70)
            until { walk.feet.all { foot -> foot.spots.any { it.level > 0.4f } } }
            assertNotNull(model.page.notice)
            look("walk", alsoDark = true, alsoLarge = true)
            tap(Words.STOP, Words.YES_STOP)
            look("result", alsoLarge = true)
            tap(Words.NEXT, "A bit tired", "Not stiff", "No pain", "Very sure")
            look("how-i-feel")
            goHome()
            until { cards.first().key == "today-steps" }
            look("home", alsoDark = true, alsoLarge = true)
            tap(Words.MENU)
            look("menu")
            tap(Words.PROGRESS)
            look("progress", alsoDark = true)
            repeat(3) { tap(Words.DOWN) }
            look("progress-charts")
            tap(Words.BACK, Words.MY_STEP)
            look("my-step", alsoDark = true, alsoLarge = true)
            tap(Words.PLAY)
            look("my-step-playing")
            val moment = display.png()
            display.advance(2)
            assertFalse(moment.contentEquals(display.png()), "the feet should move")
            tap(Words.BACK, Words.PRAISE)
            look("well-done")
            tap(Words.SHARE)
            assertContains(phone.shared.orEmpty(), "made up")

            tap(Words.BACK, Words.GOALS)
            look("goals")
            val before = model.store.goals().first()
            tap("Steps", Words.HARDER)
            assertEquals(
                before.target + before.step,
                model.store
                    .goals()
                    .first()
                    .target,
            )
            look("goal")
            tap(Words.BACK, Words.BACK, Words.HISTORY)
            look("history", alsoLarge = true)
            val rows =
                model.page.items
                    .filterIsInstance<Action>()
                    .dropLast(1)
            assertTrue(rows.size == 7 && rows.all { Words.SIMULATED in it.spoken })
            tap(rows.first().label, Words.SHARE_REPORT)
            look("share")
            tap(Words.CHOOSE_WHO)
            assertContains(phone.shared.orEmpty(), "<html")

            goHome()
            model.stores.addNote("Clinic", "See you soon.")
            assertContains(model.store.screen(ScreenKind.PERSUASION).spoken, "See you soon.")
            tap(Words.USE_REAL, Words.FIND_INSOLES)
            chooseInsoles()
            tap(Words.USE_THESE, Words.DONE)
            assertFalse(model.isPractice)
            assertEquals(listOf("no-walks"), cards.map { it.key })
            assertEquals(listOf("Clinic"), model.store.notes().map { it.author }, "a note is real")
            assertTrue(model.store.checkIns().isEmpty())
        }

    @Test
    fun `touches on the places of Stop and Pause never end or pause a walk`() =
        journey {
            setUpWithInsoles()
            walkFor(4)
            val (stop, pause) = listOf(Words.STOP, Words.PAUSE).map(display::centreOf)
            for ((spot, question) in listOf(stop to Words.ASK_STOP, pause to Words.ASK_PAUSE)) {
                for (touched in listOf(stop, pause, pause, stop) + List(5) { spot }) {
                    display.touch(touched)
                    settle()
                    assertFalse(walk.status.paused)
                }
                assertEquals(question, title)
                model.setVisible(false)
                assertEquals(Words.WALKING, title)
                model.setVisible(true)
                settle()
            }
        }

    @Test
    fun `a pause stops the beat and the pressure, and the walk goes on or ends from there`() =
        journey {
            setUpWithInsoles()
            model.stores.save(cues = CueSettings(metronome = true))
            tap(Words.START)
            until { phone.beatPerMinute != null }
            tap(Words.PAUSE)
            look("pause")
            tap(Words.YES_PAUSE)
            assertEquals(Words.PAUSED, title)
            until { phone.beatPerMinute == null }
            assertTrue(walk.feet.all { it.spots.isEmpty() })
            look("paused", alsoLarge = true)
            tap(Words.STOP, Words.NO_KEEP, Words.KEEP_WALKING)
            assertEquals(Words.WALKING, title)
            walkOn(4)
            tap(Words.PAUSE, Words.YES_PAUSE, Words.STOP, Words.YES_STOP)
            assertEquals(listOf(SessionState.COMPLETE), model.store.sessions().map { it.state })
        }

    @Test
    fun `a note is written, shown on the screens, read aloud and deleted`() =
        journey {
            val text = "You walked to the shop.\nWe are proud of you."
            setUpWithInsoles()
            tap(Words.MENU, Words.PRAISE, Words.NOTES)
            look("notes-none")
            tap(Words.WRITE_NOTE)
            display.type(Words.NOTE_AUTHOR, "the family ")
            display.type(Words.NOTE_TEXT, " ")
            assertNull(model.page.main, "there is nothing to save yet")
            display.type(Words.NOTE_TEXT, text)
            look("note-writing", alsoDark = true, alsoLarge = true)
            tap(Words.SAVE_NOTE)
            until { model.page.items.isNotEmpty() }
            look("notes")
            tap("From the family", Words.LISTEN)
            assertContains(phone.said.last(), text.replace('\n', ' '))
            look("note")
            tap(Words.BACK, Words.BACK)
            until { cards.any { it.key == "note" && it.lines == text.lines() } }
            tap(Words.NOTES, "From the family", Words.DELETE_NOTE, Words.YES_DELETE)
            until { model.page.text == Words.NO_NOTES }
            assertEquals(emptyList(), model.store.notes())
        }

    @Test
    fun `data is backed up only by choice, and can be deleted`() =
        journey {
            setUpWithInsoles()
            walkFor(20)
            tap(Words.STOP, Words.YES_STOP, Words.BACK, Words.MENU, Words.SETTINGS)
            look("settings")
            assertFalse(cloudFile.exists())
            tap(Words.BACKUP, Words.BACKUP)
            look("backup")
            val sessions = model.store.sessions()

            folder = File(folder, "new-phone").apply { mkdir() }
            launchApp()
            assertEquals(sessions, model.store.sessions())
            assertNull(model.store.keepSamplesDays())
            tap(Words.MENU, Words.SETTINGS, Words.FORGET, Words.YES_FORGET, Words.START)
            assertEquals(Words.INSOLES, title)
            tap(Words.BACK, Words.MENU, Words.SETTINGS, Words.DELETE)
            look("delete")
            tap(Words.YES_DELETE)
            assertEquals(Words.WELCOME, title)
            assertTrue(model.store.sessions().isEmpty())
            assertFalse(cloudFile.exists())
        }
}
