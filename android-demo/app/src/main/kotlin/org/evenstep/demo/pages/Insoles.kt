package org.evenstep.demo.pages

import androidx.compose.runtime.mutableStateListOf
import org.evenstep.Foot
import org.evenstep.Insole
import org.evenstep.Sides
import org.evenstep.Sighting
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.Action.Style
import org.evenstep.demo.model.AppModel
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.Message
import org.evenstep.demo.model.Page
import org.evenstep.demo.model.Place
import org.evenstep.demo.model.Words
import org.evenstep.demo.model.problemOf
import org.evenstep.sightings

/** Says what Android is about to ask, and why. */
fun AppModel.showInsoles() {
    val practise =
        Action(Words.TRY_WITHOUT, Icon.PLAY) {
            act(Words.MAKING_PRACTICE) {
                stores.beginPractice()
                showHome()
            }
        }
    val items =
        listOfNotNull(
            Message(Icon.BLUETOOTH, Words.WHY_BLUETOOTH),
            if (phone.scansByLocation) Message(Icon.LOCK, Words.WHY_LOCATION) else Message(Icon.BELL, Words.WHY_NOTICE),
            practise.takeUnless { isPractice },
        )
    val find = Action(Words.FIND_INSOLES, Icon.INSOLE, style = Style.STRONG) { findInsoles() }
    navigator.push { Page(Words.INSOLES, items = items, main = find) }
}

private fun AppModel.findInsoles(): Unit =
    act {
        phone.askPermissions()
        phone.radio().use { it.check() }
        if (phone.scansByLocation && !phone.isLocationOn) {
            showTrouble(LOCATION_OFF) { findInsoles() }
        } else {
            showScan()
        }
    }

private fun AppModel.showScan() {
    val found = mutableStateListOf<Sighting>()
    val chosen = mutableStateListOf<Insole>()

    suspend fun scan() {
        val problem =
            problemOf {
                phone.radio().use { radio ->
                    // Rows keep their places, so that none moves from under a finger.
                    radio.sightings().collect { seen ->
                        val row = found.indexOfFirst { it.insole.id == seen.insole.id }
                        if (row < 0) found += seen else found[row] = seen
                    }
                }
            }
        if (problem != null) {
            navigator.back()
            showTrouble(problem) { findInsoles() }
        }
    }

    fun row(seen: Sighting): Action {
        val label =
            when (seen.side) {
                Foot.LEFT -> Words.LEFT_INSOLE
                Foot.RIGHT -> Words.RIGHT_INSOLE
                null -> Words.INSOLE
            }
        val isChosen = chosen.any { it.id == seen.insole.id }
        return Action(label, Icon.INSOLE, seen.insole.name.ifBlank { null }, Style.CHOICE, isChosen) {
            if (!chosen.removeAll { it.id == seen.insole.id }) chosen += seen.insole
            if (chosen.size > 2) chosen.removeAt(0)
        }
    }
    val use = Action(Words.USE_THESE, Icon.TICK, style = Style.STRONG) { pair(chosen[0], chosen[1]) }
    navigator.push(
        Place(::scan) {
            val hint = Message(Icon.BLUETOOTH, Words.LOOKING).takeIf { found.size < 2 }
            val items = found.map(::row) + listOfNotNull(hint)
            Page(Words.CHOOSE_INSOLES, items = items, main = use.takeIf { chosen.size == 2 })
        },
    )
}

private fun AppModel.pair(
    one: Insole,
    other: Insole,
) = act(Words.CONNECTING_TEXT) {
    phone.radio().use { stores.real.pair(it, one, other) }
    stores.endPractice()
    showHome()
    val check = Action(Words.CHECK_SIDES, Icon.EVEN) { showSidesCheck() }
    navigator.push { Page(Words.PAIRED, Icon.TICK, Words.PAIRED_TEXT, listOf(check), done(navigator::back)) }
}

fun AppModel.showSidesCheck() {
    val check =
        Action(Words.LEANING, Icon.TICK, style = Style.STRONG) {
            act(Words.KEEP_LEANING) {
                val (icon, text) =
                    when (phone.radio().use { stores.real.checkSides(it) }) {
                        Sides.CORRECT -> Icon.TICK to Words.SIDES_CORRECT
                        Sides.SWAPPED -> Icon.BOTH to Words.SIDES_SWAPPED
                        Sides.UNCLEAR -> Icon.QUESTION to Words.SIDES_UNCLEAR
                    }
                navigator.push { Page(Words.INSOLES, icon, text, main = done(navigator::backToFirst)) }
            }
        }
    navigator.push { Page(Words.CHECK_SIDES, Icon.PERSON, Words.CHECK_SIDES_TEXT, main = check) }
}
