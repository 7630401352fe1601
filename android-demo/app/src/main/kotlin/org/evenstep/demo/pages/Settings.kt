package org.evenstep.demo.pages

import org.evenstep.CueSettings
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.Action.Style
import org.evenstep.demo.model.AppModel
import org.evenstep.demo.model.Chime
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.Page
import org.evenstep.demo.model.Words

private const val FEWER_CUES_INTERVAL_S = 90.0

suspend fun AppModel.showSettings() {
    val lastWalk = store.sessions().lastOrNull()
    val hasInsoles = !isPractice && store.pairing() != null
    val forget =
        Action(Words.FORGET, Icon.CROSS) {
            confirm(Words.ASK_FORGET, Words.FORGET_TEXT, Words.YES_FORGET, Icon.INSOLE) {
                store.forgetInsoles()
                navigator.backToFirst()
            }
        }
    val delete =
        Action(Words.DELETE, Icon.BIN) {
            confirm(Words.ASK_DELETE, Words.DELETE_TEXT, Words.YES_DELETE, Icon.BIN) {
                cloud.turnOff()
                phone.forgetReport()
                stores.deleteEverything()
                showWelcome()
            }
        }
    val insoles =
        if (hasInsoles) {
            listOf(Action(Words.CHECK_SIDES, Icon.EVEN) { showSidesCheck() }, forget)
        } else {
            listOf(Action(if (isPractice) Words.USE_REAL else Words.FIND_INSOLES, Icon.INSOLE) { showInsoles() })
        }
    val general =
        listOfNotNull(
            Action(Words.CUES, Icon.BELL) { showCues() },
            lastWalk?.let { Action(Words.SHARE_REPORT, Icon.SHARE) { offerReport(it.id) } },
            Action(Words.SIDE_AND_HAND, Icon.PERSON) { askSideAndHand(then = { repeat(2) { navigator.back() } }) },
            Action(Words.BACKUP, Icon.CLOUD) { showBackup() },
        )
    navigator.push { Page(Words.SETTINGS, items = general + insoles + delete) }
}

private fun AppModel.showCues() =
    navigator.push {
        val (cues, speaker) = stores.cues to phone.speaker

        // Turning a cue on gives a sample of it.
        fun switch(
            label: String,
            icon: Icon,
            isOn: Boolean,
            flipped: CueSettings,
            sample: () -> Unit = {},
        ) = Action(label, icon, style = Style.SWITCH, isOn = isOn) {
            act {
                stores.save(cues = flipped)
                if (!isOn) sample()
            }
        }
        val usualS = CueSettings().intervalS
        val isFewer = cues.intervalS > usualS
        val switches =
            listOf(
                switch(Words.SPEECH, Icon.VOICE, cues.speech, cues.copy(speech = !cues.speech)) {
                    speaker.say(Words.VOICE_SAMPLE)
                },
                switch(Words.SOUND, Icon.BELL, cues.sound, cues.copy(sound = !cues.sound)) {
                    speaker.chime(Chime.REMINDER)
                },
                switch(Words.METRONOME, Icon.BEAT, cues.metronome, cues.copy(metronome = !cues.metronome)),
                switch(Words.VIBRATION, Icon.BUZZ, cues.vibration, cues.copy(vibration = !cues.vibration)) {
                    speaker.buzz(Chime.REMINDER)
                },
                switch(
                    Words.INSOLE_VIBRATION,
                    Icon.INSOLE,
                    cues.insoleVibration,
                    cues.copy(insoleVibration = !cues.insoleVibration),
                ).copy(detail = Words.SOME_INSOLES),
                switch(
                    Words.FEWER_CUES,
                    Icon.CLOCK,
                    isFewer,
                    cues.copy(intervalS = if (isFewer) usualS else FEWER_CUES_INTERVAL_S),
                ),
            )
        Page(Words.CUES, text = Words.CUES_TEXT, items = switches)
    }

private fun AppModel.showBackup() =
    navigator.push {
        val switch =
            Action(Words.BACKUP, Icon.CLOUD, style = Style.SWITCH, isOn = cloud.isOn) {
                act { if (cloud.isOn) cloud.turnOff() else cloud.turnOn(stores.real) }
            }
        Page(Words.BACKUP, Icon.CLOUD, Words.BACKUP_TEXT, listOf(switch))
    }

/** The safe answer is the one under the thumb. */
internal fun AppModel.confirm(
    question: String,
    text: String,
    yes: String,
    icon: Icon,
    work: suspend () -> Unit,
) {
    val agree = Action(yes, icon, style = Style.DANGER) { act(work = work) }
    val refuse = Action(Words.NO_KEEP, Icon.BACK, style = Style.STRONG, run = ::back)
    navigator.push { Page(question, icon, text, listOf(agree), refuse) }
}
