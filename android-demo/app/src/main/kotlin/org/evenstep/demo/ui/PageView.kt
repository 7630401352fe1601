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
import androidx.compose.ui.platform.LocalLayoutDirection
import androidx.compose.ui.semantics.heading
import androidx.compose.ui.semantics.paneTitle
import androidx.compose.ui.semantics.semantics
import androidx.compose.ui.text.style.TextAlign
import androidx.compose.ui.unit.LayoutDirection
import androidx.compose.ui.unit.dp
import kotlinx.coroutines.launch
import org.evenstep.AppButton
import org.evenstep.AppItem
import org.evenstep.AppPage
import org.evenstep.CompanionApp

private const val GUARD_MS = 400

/** Down leaves some of the last view in sight, so that the reader keeps their place. */
private const val SCROLL_SHARE = 0.58f

/** Every screen: one column, the main button under the thumb, and three keys that never move. */
@Composable
fun PageView(
    page: AppPage,
    app: CompanionApp,
    modifier: Modifier = Modifier,
    isDark: Boolean = isSystemInDarkTheme(),
) = CompositionLocalProvider(
    LocalPalette provides if (isDark) DARK else LIGHT,
    LocalLayoutDirection provides if (page.isRightToLeft) LayoutDirection.Rtl else LayoutDirection.Ltr,
) {
    val press = { button: AppButton -> app.press(page.id, button.key) }
    Box(Modifier.fillMaxSize().background(palette.paper).then(modifier), Alignment.TopCenter) {
        key(page.id) {
            val scroll = rememberScrollState()
            var windowPx by remember { mutableStateOf(0) }
            Column(Modifier.widthIn(max = 520.dp).semantics { paneTitle = page.title }) {
                // In large text the whole notice would fill the screen, so it then follows the panels.
                val banner = page.notice.takeUnless { isTextLarge } ?: page.banner
                banner?.let { PracticeBanner(it) }
                Column(
                    Modifier
                        .weight(1f)
                        .onSizeChanged { windowPx = it.height }
                        .verticalScroll(scroll)
                        .padding(horizontal = 20.dp, vertical = 16.dp),
                    Arrangement.spacedBy(12.dp, if (page.icon != null) Alignment.CenterVertically else Alignment.Top),
                ) {
                    Heading(page)
                    for (item in page.items) {
                        when (item) {
                            is AppItem.Panel -> PanelView(item.panel, page.controls)
                            is AppItem.Button -> ButtonView(item.button, onPress = press)
                            is AppItem.Field -> FieldView(item.field) { app.enter(item.field.key, it) }
                            is AppItem.Feet -> LiveFeetView(item.live)
                            else -> Unit
                        }
                    }
                    page.notice?.takeIf { it != banner }?.let { Text(it, type = Type.SMALL, color = palette.soft) }
                }
                val edge = if (windowPx > 0 && scroll.maxValue > 0) palette.line else Color.Transparent
                Box(Modifier.fillMaxWidth().height(1.dp).background(edge))
                page.main?.let { ButtonView(it, Modifier.padding(start = 20.dp, top = 10.dp, end = 20.dp), press) }
                Keys(page, scroll, stepPx = windowPx * SCROLL_SHARE, press)
            }
            TremorGuard()
        }
    }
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
private fun Heading(page: AppPage) =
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
        page.lines.forEach { Text(it, type = type, color = palette.soft, align = TextAlign.Center) }
    }

/** The middle key does what a swipe would, so no gesture is ever needed. */
@Composable
private fun Keys(
    page: AppPage,
    scroll: ScrollState,
    stepPx: Float,
    press: (AppButton) -> Unit,
) {
    val scope = rememberCoroutineScope()
    val canMove = stepPx > 0f && scroll.maxValue > 0
    val move = (if (scroll.canScrollForward) page.controls.down else page.controls.top).takeIf { canMove }
    val onMove: (AppButton) -> Unit = {
        scope.launch { if (scroll.canScrollForward) scroll.animateScrollBy(stepPx) else scroll.animateScrollTo(0) }
    }
    Row(Modifier.padding(horizontal = 20.dp, vertical = 8.dp), Arrangement.Absolute.spacedBy(8.dp)) {
        for ((button, onPress) in listOf(page.leftKey to press, move to onMove, page.rightKey to press)) {
            Box(Modifier.weight(1f)) { button?.let { KeyView(it, onPress) } }
        }
    }
}
