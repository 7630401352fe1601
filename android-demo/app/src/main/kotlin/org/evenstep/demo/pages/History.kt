package org.evenstep.demo.pages

import org.evenstep.Moment
import org.evenstep.ScreenKind
import org.evenstep.Session
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.Action.Style
import org.evenstep.demo.model.AppModel
import org.evenstep.demo.model.Feedback
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.Item
import org.evenstep.demo.model.Page
import org.evenstep.demo.model.Words
import org.evenstep.demo.model.page
import java.time.Instant
import java.time.ZoneOffset
import java.time.format.DateTimeFormatter
import java.time.format.FormatStyle
import java.util.Locale

private const val WALKS_A_PAGE = 7
private val DAY = DateTimeFormatter.ofPattern("EEEE d MMMM", Locale.ENGLISH)
private val TIME = DateTimeFormatter.ofLocalizedTime(FormatStyle.SHORT)

private val Moment.local get() = Instant.ofEpochMilli(unixMs).atOffset(ZoneOffset.ofTotalSeconds(utcOffsetS))
internal val Moment.day: String get() = DAY.format(local)

/** The walks, newest first, after leaving out the newest [skipped]. */
suspend fun AppModel.showHistory(skipped: Int = 0) {
    suspend fun items(): List<Item> {
        val sessions = store.sessions().asReversed().drop(skipped)
        if (sessions.isEmpty() && skipped == 0) return store.screen(ScreenKind.RESULT).cards.map(::Feedback)
        val older = Action(Words.OLDER, Icon.CALENDAR) { act { showHistory(skipped + WALKS_A_PAGE) } }
        return sessions.take(WALKS_A_PAGE).map { row(it) } +
            listOfNotNull(older.takeIf { sessions.size > WALKS_A_PAGE })
    }
    navigator.push(live(::items) { items, _ -> Page(Words.HISTORY, items = items) })
}

private suspend fun AppModel.row(session: Session): Action {
    // The result has a number only if the SDK trusts the count.
    val number = store.resultScreen(session.id).cards.firstNotNullOfOrNull { it.number }
    val count = number?.let { "${it.value}\u00A0${it.label}" }
    val facts = listOfNotNull(TIME.format(session.started.local), count).joinToString(", ")
    val detail = if (session.simulated) "$facts\n${Words.SIMULATED}" else facts
    return Action(session.started.day, Icon.STEPS, detail) { act { showPastWalk(session.id) } }
}

suspend fun AppModel.showPastWalk(id: Long) {
    val screen = store.resultScreen(id)
    val delete =
        Action(Words.DELETE_WALK, Icon.BIN) {
            confirm(Words.ASK_DELETE_WALK, Words.GONE_FOR_GOOD, Words.YES_DELETE, Icon.BIN) {
                store.deleteSession(id)
                updateCloud()
                navigator.backToFirst()
            }
        }
    navigator.push { screen.page(listOf(Action(Words.SHARE_REPORT, Icon.SHARE) { offerReport(id) }, delete)) }
}

fun AppModel.offerReport(id: Long) {
    val share =
        Action(Words.CHOOSE_WHO, Icon.SHARE, style = Style.STRONG) {
            act { phone.shareReport(store.sessionReport(id)) }
        }
    navigator.push { Page(Words.SHARE_REPORT, Icon.CHART, Words.SHARE_TEXT, main = share) }
}
