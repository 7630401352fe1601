package org.evenstep.demo.model

import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.setValue
import org.evenstep.Card
import org.evenstep.Picture
import org.evenstep.Screen
import org.evenstep.Tone

/** What one screen shows, from the top down. The same values are drawn and read aloud. */
data class Page(
    val title: String,
    /** A large picture above the title. */
    val icon: Icon? = null,
    /** Sentences under the title, one a line. */
    val text: String? = null,
    val items: List<Item> = emptyList(),
    /** Stays under the thumb while the rest scrolls. */
    val main: Action? = null,
    /** Says that what the page shows is simulated. */
    val notice: String? = null,
    /** The key that takes the place of Back. */
    val corner: Action? = null,
) {
    val spoken: String
        get() {
            val parts = listOfNotNull(title, notice, text) + (items + listOfNotNull(main)).map { it.spoken }
            return parts.flatMap { it.lines() }.filter { it.isNotBlank() }.joinToString(" ") {
                if (it.lastOrNull() in
                    STOPS
                ) {
                    it
                } else {
                    "$it."
                }
            }
        }
}

private val STOPS = setOf('.', '?', '!')

/** A page for one of the SDK's screens. */
fun Screen.page(
    after: List<Item> = emptyList(),
    main: Action? = null,
) = Page(
    title = title,
    items = cards.map(::Feedback) + after,
    main = main,
    notice = simulatedNotice,
)

/** One thing in a page's column. */
sealed interface Item {
    val spoken: String
}

/** A card from the SDK. */
data class Feedback(
    val card: Card,
) : Item {
    override val spoken get() = card.spoken
}

/** A message of the app's own. */
data class Message(
    val icon: Icon,
    val text: String,
    val tone: Tone = Tone.PLAIN,
) : Item {
    override val spoken get() = text
}

/** The step count, and both feet as they are now. */
data class LiveFeet(
    val walk: LiveWalk,
) : Item {
    override val spoken get() = (listOf(walk.stepsText) + walk.feet.map { it.spoken }).joinToString("\n")
}

/** A box to type in. The SDK takes up to 2,000 characters. */
class Field(
    val label: String,
    val lines: Int,
    private val mostChars: Int,
) : Item {
    var text by mutableStateOf("")
        private set

    override val spoken get() = "$label\n$text".trim()

    fun type(typed: String) {
        if (typed.length <= mostChars) text = typed
    }
}

data class Action(
    val label: String,
    val icon: Icon,
    val detail: String? = null,
    val style: Style = Style.PLAIN,
    /** For a switch or a choice. */
    val isOn: Boolean = false,
    val run: () -> Unit,
) : Item {
    enum class Style { PLAIN, STRONG, HUGE, DANGER, SWITCH, CHOICE }

    override val spoken
        get() =
            when (style) {
                Style.SWITCH -> "$label: ${if (isOn) Words.ON else Words.OFF}"
                else -> listOfNotNull(label, detail, Words.CHOSEN.takeIf { isOn }).joinToString("\n")
            }
}

fun Picture.icon(): Icon = Icon.entries.find { it.name == name } ?: Icon.NOTE
