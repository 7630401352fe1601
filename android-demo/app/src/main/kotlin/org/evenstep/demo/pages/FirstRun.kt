package org.evenstep.demo.pages

import org.evenstep.Affected
import org.evenstep.Foot
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.Action.Style
import org.evenstep.demo.model.AppModel
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.Page
import org.evenstep.demo.model.Place
import org.evenstep.demo.model.Words

/** Where the app opens: the first run, news of what happened while it was closed, or home. */
suspend fun AppModel.showFirstPage() {
    val recovered = store.recoveredSession()
    if (stores.profile.phoneHand == null) showWelcome() else showHome()
    if (stores.real.setAsidePath() != null) {
        navigator.push {
            Page(Words.SET_ASIDE, Icon.WARNING, Words.SET_ASIDE_TEXT, main = next(navigator::back))
        }
    } else if (recovered != null) {
        val see = Action(Words.SEE_WALK, Icon.STEPS) { act { showPastWalk(recovered.id) } }
        navigator.push {
            Page(Words.RECOVERED, Icon.STEPS, Words.RECOVERED_TEXT, listOf(see), done(navigator::back))
        }
    }
}

fun AppModel.showWelcome() {
    val begin = Action(Words.BEGIN, Icon.NEXT, style = Style.STRONG) { askSideAndHand(then = { showInsoles() }) }
    navigator.reset(Place { Page(Words.WELCOME, Icon.STEPS, Words.WELCOME_TEXT, main = begin) })
}

fun AppModel.askSideAndHand(then: () -> Unit) {
    fun side(
        label: String,
        icon: Icon,
        side: Affected?,
    ) = Action(label, icon) {
        act {
            stores.save(stores.profile.copy(affected = side))
            askHand(then)
        }
    }
    val sides =
        listOf(
            side(Words.LEFT_SIDE, Icon.BACK, Affected.LEFT),
            side(Words.RIGHT_SIDE, Icon.NEXT, Affected.RIGHT),
            side(Words.BOTH_SIDES, Icon.BOTH, Affected.BOTH),
            side(Words.NOT_SURE, Icon.QUESTION, null),
        )
    navigator.push { Page(Words.ASK_SIDE, Icon.PERSON, items = sides) }
}

private fun AppModel.askHand(then: () -> Unit) {
    fun hand(
        label: String,
        icon: Icon,
        hand: Foot,
    ) = Action(label, icon) {
        act {
            stores.save(stores.profile.copy(phoneHand = hand))
            then()
        }
    }
    val hands = listOf(hand(Words.LEFT_HAND, Icon.BACK, Foot.LEFT), hand(Words.RIGHT_HAND, Icon.NEXT, Foot.RIGHT))
    navigator.push { Page(Words.ASK_HAND, Icon.PHONE, items = hands) }
}

internal fun next(run: () -> Unit) = Action(Words.NEXT, Icon.NEXT, style = Style.STRONG, run = run)

internal fun done(run: () -> Unit) = Action(Words.DONE, Icon.TICK, style = Style.STRONG, run = run)
