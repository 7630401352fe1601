package org.evenstep.demo.pages

import org.evenstep.Card
import org.evenstep.Goal
import org.evenstep.ScreenKind
import org.evenstep.SetBy
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.AppModel
import org.evenstep.demo.model.Feedback
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.Page
import org.evenstep.demo.model.Words
import org.evenstep.demo.model.icon

private suspend fun AppModel.goalCards(): List<Pair<Goal, Card>> {
    val cards = store.screen(ScreenKind.MASTERY).cards
    return store.goals().mapNotNull { goal ->
        cards.find { it.key == goal.cardKey }?.let { goal to it }
    }
}

suspend fun AppModel.showGoals() {
    // Until there are goals, the SDK's first card says why.
    val why =
        store
            .screen(ScreenKind.MASTERY)
            .cards
            .take(1)
            .map(::Feedback)
    navigator.push(
        live({ goalCards() }) { goals, _ ->
            val rows =
                goals.map { (goal, card) ->
                    Action(card.heading.orEmpty(), card.picture.icon(), card.lines.firstOrNull()) {
                        act { showGoal(goal to card) }
                    }
                }
            Page(Words.GOALS, items = rows.ifEmpty { why })
        },
    )
}

private suspend fun AppModel.showGoal(first: Pair<Goal, Card>) {
    navigator.push(
        live({ goalCards().find { it.first.kind == first.first.kind } ?: first }) { (goal, card), reread ->
            fun change(
                label: String,
                icon: Icon,
                by: Int,
                setBy: SetBy = SetBy.WEARER,
            ) = Action(label, icon) {
                act {
                    store.setGoal(goal.kind, (goal.target + by).coerceIn(goal.least, goal.most), setBy)
                    reread()
                }
            }
            val changes =
                listOf(
                    change(Words.EASIER, Icon.MINUS, -goal.step),
                    change(Words.HARDER, Icon.PLUS, goal.step),
                    change(Words.AUTOMATIC, Icon.AGAIN, 0, SetBy.AUTOMATIC),
                )
            Page(Words.GOALS, items = listOf(Feedback(card)) + changes.filter { goal.setBy != SetBy.THERAPIST })
        },
    )
}
