package org.evenstep.demo.pages

import kotlinx.coroutines.delay
import kotlinx.coroutines.launch
import org.evenstep.Foot
import org.evenstep.Problem
import org.evenstep.SignalQuality
import org.evenstep.Tone
import org.evenstep.WalkResult
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.Action.Style
import org.evenstep.demo.model.AppModel
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.LiveFeet
import org.evenstep.demo.model.LiveWalk
import org.evenstep.demo.model.Message
import org.evenstep.demo.model.Page
import org.evenstep.demo.model.Place
import org.evenstep.demo.model.Words
import org.evenstep.demo.model.page
import org.evenstep.demo.model.problemOf

fun AppModel.startWalk() =
    act {
        if (store.pairing() == null) return@act showInsoles()
        if (!isPractice) phone.askPermissions()
        val radio = if (isPractice) stores.simulator().use { it.radio() } else phone.radio()
        val started = LiveWalk(radio.use { store.startWalk(it) }, phone.speaker, isPractice)
        walk = started
        navigator.reset(Place { walkPage(started) })
        phone.carry(started)
        // The system may end a walk too, so the result follows the walk and not the button.
        scope.launch {
            started.awaitEnd()
            while (isBusy) delay(BUSY_POLL_MS)
            finish(started)
        }
    }

private const val BUSY_POLL_MS = 20L

private fun AppModel.walkPage(walk: LiveWalk): Page {
    val (isPaused, warnings) = walk.status.paused to walk.warnings()
    val stop = Action(Words.STOP, Icon.STOP, style = Style.STRONG) { askToStop(walk) }
    val goOn = Action(Words.KEEP_WALKING, Icon.PLAY, style = Style.STRONG) { walk.setPaused(false) }
    val hint =
        if (isPaused) {
            Message(Icon.PAUSE, Words.PAUSED_TEXT)
        } else {
            walk.cueText?.let { Message(Icon.NOTE, it, Tone.SUGGESTION) } ?: Message(Icon.LOCK, Words.POCKET)
        }
    return Page(
        title = walk.title,
        items = warnings + LiveFeet(walk) + listOfNotNull(hint.takeIf { warnings.isEmpty() }),
        main = if (isPaused) goOn else stop,
        notice = Words.PRACTICE.takeIf { walk.isSimulated },
        corner = if (isPaused) stop else Action(Words.PAUSE, Icon.PAUSE) { askToPause(walk) },
    )
}

val LiveWalk.title
    get() =
        when {
            status.paused -> Words.PAUSED
            feet.any { it.isWorking || it.isLost } -> Words.WALKING
            else -> Words.GETTING_READY
        }

/** What the wearer should know now, the most pressing first. */
fun LiveWalk.warnings(): List<Message> {
    val radio = feet.map { it.status.problem }.find { it == Problem.BLUETOOTH_OFF || it == Problem.PERMISSION_DENIED }
    val lost =
        when (feet.filter { it.isLost }.map { it.side }) {
            emptyList<Foot>() -> null
            listOf(Foot.LEFT) -> Words.LEFT_LOST
            listOf(Foot.RIGHT) -> Words.RIGHT_LOST
            else -> Words.BOTH_LOST
        }
    val link =
        when {
            radio != null -> troubleOf(radio).let { Message(it.icon, "${it.title}.\n${it.text}") }
            lost != null -> Message(Icon.INSOLE, "$lost\n${Words.STILL_LOOKING}")
            feet.any { it.status.problem != null } -> Message(Icon.INSOLE, Words.NO_ANSWER_TEXT)
            feet.any { it.status.signal == SignalQuality.POOR } -> Message(Icon.PHONE, Words.WEAK_SIGNAL)
            else -> null
        }
    val cause = if (status.savingProblem == Problem.STORAGE_FULL) "${Words.FULL}.\n" else ""
    val saving = status.savingProblem?.let { Message(Icon.WARNING, cause + Words.NOT_SAVING) }
    return listOfNotNull(saving, link).map { it.copy(tone = Tone.URGENT) }
}

private fun AppModel.askToStop(walk: LiveWalk) =
    askFirst(walk, Words.ASK_STOP, Action(Words.YES_STOP, Icon.STOP) { finish(walk) })

private fun AppModel.askToPause(walk: LiveWalk) {
    val yes =
        Action(Words.YES_PAUSE, Icon.PAUSE) {
            walk.setPaused(true)
            back()
        }
    askFirst(walk, Words.ASK_PAUSE, yes)
}

/** "No" and Back take the places of Stop and Pause, so more touches on either spot never say yes. */
private fun AppModel.askFirst(
    walk: LiveWalk,
    question: String,
    yes: Action,
) {
    val (label, icon) = if (walk.status.paused) Words.NO_KEEP to Icon.BACK else Words.KEEP_WALKING to Icon.STEPS
    val no = Action(label, icon, style = Style.STRONG, run = ::back)
    navigator.push { Page(question, Icon.REST, items = listOf(yes), main = no) }
}

private fun AppModel.finish(ending: LiveWalk) {
    if (walk !== ending) return
    act(Words.SAVING) {
        walk = null
        // A walk that failed outright has nothing more to give, and must not trap the wearer.
        problemOf { showHome() }
        val result = ending.stop()
        ending.awaitEnd()
        showEnd(ending, result)
    }
}

private suspend fun AppModel.showEnd(
    ended: LiveWalk,
    result: WalkResult,
) {
    val problem = result.savingProblem
    if (problem != null) {
        val trouble = troubleOf(problem).let { it.copy(text = "${Words.UNSAVED}\n${it.text}") }
        val leave =
            Action(Words.LEAVE_UNSAVED, Icon.NEXT) {
                act {
                    showHome()
                    ended.close()
                }
            }
        val page = troublePage(trouble, listOf(leave)) { act(Words.SAVING) { showEnd(ended, ended.stop()) } }
        return navigator.reset(Place { page })
    }
    val screen = result.analysis.sessionId?.let { store.resultScreen(it) }
    showHome()
    ended.close()
    updateCloud()
    if (screen == null) return showTrouble(Problem.NO_DATA) { startWalk() }
    navigator.push { screen.page(main = next { act { askHowYouFeel { showTour() } } }) }
}
