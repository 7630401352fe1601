package org.evenstep.demo.pages

import org.evenstep.Problem
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.Action.Style
import org.evenstep.demo.model.AppModel
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.Item
import org.evenstep.demo.model.Page
import org.evenstep.demo.model.SettingsPlace
import org.evenstep.demo.model.Words

/** What went wrong in the wearer's words, and where in the phone's settings it is put right. */
data class Trouble(
    val title: String,
    val text: String,
    val icon: Icon,
    val place: SettingsPlace? = null,
)

val LOCATION_OFF = Trouble(Words.LOCATION_OFF, Words.LOCATION_OFF_TEXT, Icon.PHONE, SettingsPlace.LOCATION)

private val TROUBLES =
    mapOf(
        Problem.BLUETOOTH_OFF to
            Trouble(Words.BLUETOOTH_OFF, Words.BLUETOOTH_OFF_TEXT, Icon.BLUETOOTH, SettingsPlace.BLUETOOTH),
        Problem.BLUETOOTH_FAILED to
            Trouble(Words.BLUETOOTH_STUCK, Words.BLUETOOTH_STUCK_TEXT, Icon.BLUETOOTH, SettingsPlace.BLUETOOTH),
        Problem.BLUETOOTH_ABSENT to Trouble(Words.NO_BLUETOOTH, Words.NO_BLUETOOTH_TEXT, Icon.BLUETOOTH),
        Problem.PERMISSION_DENIED to Trouble(Words.REFUSED, Words.REFUSED_TEXT, Icon.LOCK, SettingsPlace.APP),
        Problem.NOT_A_PAIR to Trouble(Words.NOT_A_PAIR, Words.NOT_A_PAIR_TEXT, Icon.STEPS),
        Problem.UNSUPPORTED_INSOLE to Trouble(Words.UNSUPPORTED, Words.UPDATE_TEXT, Icon.INSOLE),
        Problem.NEWER_RELEASE to Trouble(Words.NEWER, Words.UPDATE_TEXT, Icon.PHONE),
        Problem.STORAGE_FULL to Trouble(Words.FULL, Words.FULL_TEXT, Icon.PHONE, SettingsPlace.STORAGE),
    ) +
        listOf(Problem.OUT_OF_REACH, Problem.DISCONNECTED, Problem.NO_DATA).associateWith {
            Trouble(Words.NO_ANSWER, Words.NO_ANSWER_TEXT, Icon.INSOLE)
        }

fun troubleOf(problem: Problem) = TROUBLES[problem] ?: Trouble(Words.FAILED, Words.FAILED_TEXT, Icon.WARNING)

fun AppModel.showTrouble(
    problem: Problem,
    retry: () -> Unit,
) = showTrouble(troubleOf(problem), retry)

fun AppModel.showTrouble(
    trouble: Trouble,
    retry: () -> Unit,
) = navigator.push {
    troublePage(trouble) {
        navigator.back()
        retry()
    }
}

fun AppModel.troublePage(
    trouble: Trouble,
    more: List<Item> = emptyList(),
    retry: () -> Unit,
): Page {
    val settings = trouble.place?.let { Action(Words.OPEN_SETTINGS, Icon.SETTINGS) { phone.open(it) } }
    val again = Action(Words.TRY_AGAIN, Icon.AGAIN, style = Style.STRONG, run = retry)
    return Page(trouble.title, trouble.icon, trouble.text, listOfNotNull(settings) + more, again)
}
