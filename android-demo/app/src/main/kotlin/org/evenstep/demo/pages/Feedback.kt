package org.evenstep.demo.pages

import org.evenstep.CheckIn
import org.evenstep.Level
import org.evenstep.Screen
import org.evenstep.ScreenKind
import org.evenstep.Topic
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.Action.Style
import org.evenstep.demo.model.AppModel
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.Page
import org.evenstep.demo.model.Words
import org.evenstep.demo.model.icon
import org.evenstep.demo.model.page

private val TOUR = listOf(ScreenKind.BODY_SIGNS, ScreenKind.MASTERY, ScreenKind.MODELLING, ScreenKind.PERSUASION)

/** The four screens in turn, after a walk. The answer to the check-in comes first. */
suspend fun AppModel.showTour(kinds: List<ScreenKind> = TOUR) {
    val screen = store.screen(kinds.first())
    val rest = kinds.drop(1)
    val onward = if (rest.isEmpty()) done(navigator::backToFirst) else next { act { showTour(rest) } }
    navigator.push { screen.page(sharing(screen), onward) }
}

suspend fun AppModel.showFeedback(kind: ScreenKind) {
    val checkIn = Action(Words.CHECK_IN, Icon.FEELING, style = Style.STRONG) { act { askHowYouFeel {} } }
    val notes = Action(Words.NOTES, Icon.NOTE, style = Style.STRONG) { act { showNotes() } }
    val main = mapOf(ScreenKind.BODY_SIGNS to checkIn, ScreenKind.PERSUASION to notes)[kind]
    navigator.push(live({ store.screen(kind) }) { screen, _ -> screen.page(sharing(screen), main) })
}

private fun AppModel.sharing(screen: Screen) =
    listOfNotNull(screen.shareText?.let { text -> Action(Words.SHARE, Icon.SHARE) { phone.shareText(text) } })

/** One question a page. Back goes to the one before, and any may be skipped. */
suspend fun AppModel.askHowYouFeel(then: suspend () -> Unit) {
    val questions = store.questions()

    fun ask(
        index: Int,
        answers: CheckIn,
    ) {
        val question = questions[index]

        fun answer(level: Level?) {
            val all = answers.with(question.topic, level)
            if (index < questions.lastIndex) return ask(index + 1, all)
            act {
                if (all != CheckIn()) store.addCheckIn(all)
                repeat(questions.size) { navigator.back() }
                updateCloud()
                then()
            }
        }
        val icons = listOf(Icon.LOW, Icon.MEDIUM, Icon.HIGH)
        val levels = Level.entries.map { Action(question.answers[it.ordinal], icons[it.ordinal]) { answer(it) } }
        val items = levels + Action(Words.SKIP, Icon.NEXT) { answer(null) }
        navigator.push {
            Page(
                question.text,
                question.picture.icon(),
                Words.question(index + 1, questions.size),
                items,
            )
        }
    }
    ask(0, CheckIn())
}

private fun CheckIn.with(
    topic: Topic,
    level: Level?,
) = when (topic) {
    Topic.TIREDNESS -> copy(tiredness = level)
    Topic.STIFFNESS -> copy(stiffness = level)
    Topic.PAIN -> copy(pain = level)
    Topic.CONFIDENCE -> copy(confidence = level)
    else -> this
}
