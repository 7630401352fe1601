package org.evenstep.demo.ui

import androidx.compose.foundation.ScrollState
import androidx.compose.foundation.background
import androidx.compose.foundation.gestures.animateScrollBy
import androidx.compose.foundation.isSystemInDarkTheme
import androidx.compose.foundation.layout.Arrangement
import androidx.compose.foundation.layout.Box
import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.Row
import androidx.compose.foundation.layout.fillMaxSize
import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.layout.height
import androidx.compose.foundation.layout.padding
import androidx.compose.foundation.layout.size
import androidx.compose.foundation.layout.widthIn
import androidx.compose.foundation.rememberScrollState
import androidx.compose.foundation.shape.CircleShape
import androidx.compose.foundation.verticalScroll
import androidx.compose.runtime.Composable
import androidx.compose.runtime.CompositionLocalProvider
import androidx.compose.runtime.LaunchedEffect
import androidx.compose.runtime.getValue
import androidx.compose.runtime.key
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.remember
import androidx.compose.runtime.rememberCoroutineScope
import androidx.compose.runtime.setValue
import androidx.compose.runtime.withFrameMillis
import androidx.compose.ui.Alignment
import androidx.compose.ui.Modifier
import androidx.compose.ui.graphics.Color
import androidx.compose.ui.input.pointer.pointerInput
import androidx.compose.ui.layout.onSizeChanged
import androidx.compose.ui.semantics.heading
import androidx.compose.ui.semantics.paneTitle
import androidx.compose.ui.semantics.semantics
import androidx.compose.ui.text.style.TextAlign
import androidx.compose.ui.unit.dp
import kotlinx.coroutines.launch
import org.evenstep.Tone
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.AppModel
import org.evenstep.demo.model.Feedback
import org.evenstep.demo.model.Field
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.Item
import org.evenstep.demo.model.LiveFeet
import org.evenstep.demo.model.Message
import org.evenstep.demo.model.Page
import org.evenstep.demo.model.Words
import org.evenstep.demo.model.icon

private const val GUARD_MS = 400

/** Down leaves some of the last view in sight, so that the reader keeps their place. */
private const val SCROLL_SHARE = 0.58f

/** Every screen: one column, the main button under the thumb, and three keys that never move. */
@Composable
fun App(
    model: AppModel,
    modifier: Modifier = Modifier,
    isDark: Boolean = isSystemInDarkTheme(),
) = CompositionLocalProvider(LocalPalette provides if (isDark) DARK else LIGHT) {
    val page = model.page
    Box(Modifier.fillMaxSize().background(palette.paper).then(modifier), Alignment.TopCenter) {
        key(model.navigator.place) {
            val scroll = rememberScrollState()
            var windowPx by remember { mutableStateOf(0) }
            Column(Modifier.widthIn(max = 520.dp).semantics { paneTitle = page.title }) {
                // In large text the whole notice would fill the screen, so it then follows the cards.
                val banner = page.notice.takeUnless { isTextLarge } ?: Words.PRACTICE
                if (page.notice != null || model.isPractice) PracticeBanner(banner)
                val lone = page.loneMessage()
                val hasPicture = (lone ?: page).icon != null
                Column(
                    Modifier
                        .weight(1f)
                        .onSizeChanged { windowPx = it.height }
                        .verticalScroll(scroll)
                        .padding(horizontal = 20.dp, vertical = 16.dp),
                    Arrangement.spacedBy(12.dp, if (hasPicture) Alignment.CenterVertically else Alignment.Top),
                ) {
                    Heading(lone ?: page)
                    if (lone == null) page.items.forEach { ItemView(it) }
                    page.notice?.takeIf { it != banner }?.let { Text(it, type = Type.SMALL, color = palette.soft) }
                }
                val edge = if (windowPx > 0 && scroll.maxValue > 0) palette.line else Color.Transparent
                Box(Modifier.fillMaxWidth().height(1.dp).background(edge))
                page.main?.let { ActionButton(it, Modifier.padding(start = 20.dp, top = 10.dp, end = 20.dp)) }
                Keys(model, page, scroll, stepPx = windowPx * SCROLL_SHARE)
            }
            TremorGuard()
        }
    }
}

/** A page with one plain message gives it a large picture in place of a card. */
private fun Page.loneMessage(): Page? {
    val card = (items.singleOrNull() as? Feedback)?.card ?: return null
    val isPlain = card.tone == Tone.PLAIN && card.heading == null && card.number == null && card.feet.isEmpty()
    return Page(title, card.picture.icon(), card.lines.joinToString("\n")).takeIf { isPlain }
}

/** Swallows touches for a moment, so that a hand that taps twice does not answer the next page too. */
@Composable
private fun TremorGuard() {
    var isGuarding by remember { mutableStateOf(true) }
    LaunchedEffect(Unit) {
        val startMs = withFrameMillis { it }
        while (isGuarding) isGuarding = withFrameMillis { it } - startMs < GUARD_MS
    }
    if (isGuarding) Box(Modifier.fillMaxSize().pointerInput(Unit) {})
}

@Composable
private fun PracticeBanner(text: String) =
    Text(
        text.replace(". ", ".\n"),
        Modifier.fillMaxWidth().background(palette.practiceGround).padding(6.dp),
        Type.SMALL_BOLD,
        align = TextAlign.Center,
    )

@Composable
private fun Heading(page: Page) =
    Column(
        Modifier.fillMaxWidth().padding(bottom = if (page.icon == null) 4.dp else 12.dp),
        Arrangement.spacedBy(8.dp),
        Alignment.CenterHorizontally,
    ) {
        page.icon?.let { icon ->
            val size = if (isTextLarge || page.items.size > 2) 80.dp else 136.dp
            val ground = Modifier.padding(vertical = (size - 64.dp) / 4).background(palette.accentGround, CircleShape)
            Box(ground.size(size), Alignment.Center) { Drawing(icon, size * 0.62f, palette.accent) }
        }
        Text(page.title, Modifier.semantics { heading() }, Type.TITLE, align = TextAlign.Center)
        val type = if (page.icon == null || page.items.size > 2) Type.SMALL else Type.BODY
        page.text?.lines()?.forEach { Text(it, type = type, color = palette.soft, align = TextAlign.Center) }
    }

@Composable
private fun ItemView(item: Item) =
    when (item) {
        is Action -> ActionButton(item)
        is Feedback -> FeedbackCard(item.card)
        is Field -> FieldView(item)
        is Message -> MessageCard(item)
        is LiveFeet -> LiveFeetView(item.walk)
    }

/** Back is on the side of the thumb. Down does what a swipe would, so no gesture is ever needed. */
@Composable
private fun Keys(
    model: AppModel,
    page: Page,
    scroll: ScrollState,
    stepPx: Float,
) {
    val scope = rememberCoroutineScope()
    val listen =
        if (model.isReading) {
            Action(Words.QUIET, Icon.STOP, run = model::toggleReading)
        } else {
            Action(Words.LISTEN, Icon.VOICE, run = model::toggleReading)
        }
    val move =
        when {
            stepPx == 0f -> null
            scroll.canScrollForward -> Action(Words.DOWN, Icon.DOWN) { scope.launch { scroll.animateScrollBy(stepPx) } }
            scroll.canScrollBackward -> Action(Words.TOP, Icon.UP) { scope.launch { scroll.animateScrollTo(0) } }
            else -> null
        }
    val leave = page.corner ?: Action(Words.BACK, Icon.BACK, run = model::back).takeIf { model.canGoBack }
    val keys = listOf(listen, move, leave)
    Row(Modifier.padding(horizontal = 20.dp, vertical = 8.dp), Arrangement.spacedBy(8.dp)) {
        for (action in if (model.isLeftHanded) keys.asReversed() else keys) {
            Box(Modifier.weight(1f)) { action?.let { KeyButton(it) } }
        }
    }
}
