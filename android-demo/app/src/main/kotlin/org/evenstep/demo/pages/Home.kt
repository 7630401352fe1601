package org.evenstep.demo.pages

import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.setValue
import kotlinx.coroutines.sync.Mutex
import kotlinx.coroutines.sync.withLock
import org.evenstep.ScreenKind
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.Action.Style
import org.evenstep.demo.model.AppModel
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.Page
import org.evenstep.demo.model.Place
import org.evenstep.demo.model.Words
import org.evenstep.demo.model.page
import org.evenstep.demo.model.problemOf

/** A place for something read from the store, which is read again each time it comes into view. */
internal suspend fun <T> live(
    read: suspend () -> T,
    page: (value: T, reread: suspend () -> Unit) -> Page,
): Place {
    var value by mutableStateOf(read())
    // In turn, or a slow read could put an old value back.
    val turns = Mutex()
    val reread: suspend () -> Unit = { turns.withLock { value = read() } }
    return Place(whileShown = { problemOf(reread) }) { page(value, reread) }
}

suspend fun AppModel.showHome() {
    val start = Action(Words.START, Icon.PLAY, style = Style.HUGE) { startWalk() }
    val real = Action(Words.USE_REAL, Icon.INSOLE) { showInsoles() }
    val menu = Action(Words.MENU, Icon.MENU) { showMenu() }
    navigator.reset(
        live({ store.screen(ScreenKind.HOME) }) { today, _ ->
            today.page(listOfNotNull(real.takeIf { isPractice }), start).copy(corner = menu)
        },
    )
}

private fun AppModel.showMenu() {
    val items =
        listOf(
            Action(Words.PROGRESS, Icon.CHART) { act { showFeedback(ScreenKind.MASTERY) } },
            Action(Words.MY_STEP, Icon.HEEL) { act { showFeedback(ScreenKind.MODELLING) } },
            Action(Words.FEELING, Icon.FEELING) { act { showFeedback(ScreenKind.BODY_SIGNS) } },
            Action(Words.PRAISE, Icon.STAR) { act { showFeedback(ScreenKind.PERSUASION) } },
            Action(Words.GOALS, Icon.GOAL) { act { showGoals() } },
            Action(Words.HISTORY, Icon.CALENDAR) { act { showHistory() } },
            Action(Words.SETTINGS, Icon.SETTINGS) { act { showSettings() } },
        )
    navigator.push { Page(Words.MENU, items = items) }
}
