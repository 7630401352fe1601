package org.evenstep.demo.ui

import androidx.compose.animation.core.Animatable
import androidx.compose.animation.core.LinearEasing
import androidx.compose.animation.core.infiniteRepeatable
import androidx.compose.animation.core.tween
import androidx.compose.foundation.Canvas
import androidx.compose.foundation.layout.Arrangement
import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.Row
import androidx.compose.foundation.layout.aspectRatio
import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.layout.padding
import androidx.compose.foundation.layout.width
import androidx.compose.foundation.layout.widthIn
import androidx.compose.runtime.Composable
import androidx.compose.runtime.CompositionLocalProvider
import androidx.compose.runtime.LaunchedEffect
import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.remember
import androidx.compose.runtime.setValue
import androidx.compose.ui.Alignment
import androidx.compose.ui.Modifier
import androidx.compose.ui.geometry.Offset
import androidx.compose.ui.geometry.Size
import androidx.compose.ui.graphics.Path
import androidx.compose.ui.graphics.PathEffect
import androidx.compose.ui.graphics.StrokeCap
import androidx.compose.ui.graphics.StrokeJoin
import androidx.compose.ui.graphics.drawscope.DrawScope
import androidx.compose.ui.graphics.drawscope.Stroke
import androidx.compose.ui.graphics.drawscope.clipPath
import androidx.compose.ui.semantics.clearAndSetSemantics
import androidx.compose.ui.semantics.contentDescription
import androidx.compose.ui.text.style.TextAlign
import androidx.compose.ui.unit.dp
import org.evenstep.FootFigure
import org.evenstep.SolePoint
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.LiveFoot
import org.evenstep.demo.model.LiveWalk
import org.evenstep.demo.model.Words
import org.evenstep.soleOutline
import kotlin.math.sqrt

/** The SDK's soles are 0.4 wide and 1 tall. */
private const val SOLE_ASPECT = 0.4f

/** Much slower than a real step, so that the eye can follow it. */
private const val STEP_MS = 2400

private fun DrawScope.at(point: SolePoint) = Offset(point.x, point.y) * size.height

private fun DrawScope.pathOf(points: List<SolePoint>) =
    Path().apply {
        points.map { at(it) }.forEachIndexed { i, (x, y) -> if (i == 0) moveTo(x, y) else lineTo(x, y) }
    }

@Composable
private fun Sole(
    outline: List<SolePoint>,
    modifier: Modifier,
    isDashed: Boolean = false,
    inside: DrawScope.() -> Unit,
) {
    val colors = palette
    Canvas(modifier.aspectRatio(SOLE_ASPECT)) {
        val sole = pathOf(outline).apply { close() }
        drawPath(sole, colors.paper)
        clipPath(sole) { inside() }
        val dashes = PathEffect.dashPathEffect(floatArrayOf(6.dp.toPx(), 6.dp.toPx())).takeIf { isDashed }
        drawPath(sole, colors.soft, style = Stroke(2.dp.toPx(), join = StrokeJoin.Round, pathEffect = dashes))
    }
}

/** Steps side by side. They stand still until the wearer plays them. */
@Composable
fun StepFigures(figures: List<FootFigure>) {
    var isPlaying by remember { mutableStateOf(false) }
    val phase = remember { Animatable(0f) }
    LaunchedEffect(isPlaying) {
        phase.snapTo(0f)
        if (isPlaying) phase.animateTo(1f, infiniteRepeatable(tween(STEP_MS, easing = LinearEasing)))
    }
    for (row in figures.chunked(if (isTextLarge) 2 else 3)) {
        Row(horizontalArrangement = Arrangement.spacedBy(8.dp)) {
            for (figure in row) {
                Column(Modifier.weight(1f), Arrangement.spacedBy(6.dp), Alignment.CenterHorizontally) {
                    StepFigure(figure) { phase.value.takeIf { isPlaying } }
                    Text(figure.label, type = Type.SMALL_BOLD, align = TextAlign.Center)
                }
            }
        }
    }
    val (label, icon) = if (isPlaying) Words.HOLD_STILL to Icon.STOP else Words.PLAY to Icon.PLAY
    ActionButton(Action(label, icon) { isPlaying = !isPlaying })
}

@Composable
private fun StepFigure(
    figure: FootFigure,
    phase: () -> Float?,
) {
    // The SDK's legend speaks of dark parts, so these soles stay light in dark mode.
    CompositionLocalProvider(LocalPalette provides LIGHT) {
        Sole(figure.outline, Modifier.width(72.dp)) {
            val played = phase()?.let { figure.frames.take(1 + (it * figure.frames.size).toInt()) }
            val pressures = played?.lastOrNull()?.pressures ?: figure.peakPressures
            figure.zones.zip(pressures) { zone, pressure ->
                val radii = Offset(zone.radiusX, zone.radiusY) * size.height
                val alpha = (0.05f + 0.9f * pressure).coerceIn(0f, 1f)
                drawOval(LIGHT.pressure, at(zone.centre) - radii, Size(2 * radii.x, 2 * radii.y), alpha)
            }
            val centres = (played ?: figure.frames).map { it.centre }
            val line = Stroke(3.dp.toPx(), cap = StrokeCap.Round, join = StrokeJoin.Round)
            drawPath(pathOf(centres), LIGHT.ink, style = line)
            centres.lastOrNull()?.let { drawCircle(LIGHT.ink, 4.dp.toPx(), at(it)) }
            centres.firstOrNull()?.let {
                drawCircle(LIGHT.ink, 6.dp.toPx(), at(it))
                drawCircle(LIGHT.paper, 3.5.dp.toPx(), at(it))
            }
        }
    }
}

@Composable
fun LiveFeetView(walk: LiveWalk) =
    Column(Modifier.fillMaxWidth(), Arrangement.spacedBy(8.dp), Alignment.CenterHorizontally) {
        Row(Modifier.clearAndSetSemantics { contentDescription = walk.stepsText }, Arrangement.spacedBy(8.dp)) {
            Text("${walk.status.steps}", Modifier.alignByBaseline(), Type.NUMBER)
            Text(walk.stepsLabel, Modifier.alignByBaseline(), Type.BUTTON)
        }
        Row(Modifier.widthIn(max = if (isTextLarge) 400.dp else 280.dp)) {
            walk.feet.forEach { LiveFootView(it, Modifier.weight(1f)) }
        }
    }

@Composable
private fun LiveFootView(
    foot: LiveFoot,
    modifier: Modifier,
) = Column(
    modifier.clearAndSetSemantics { contentDescription = foot.spoken },
    horizontalAlignment = Alignment.CenterHorizontally,
) {
    val colors = palette
    val outline = remember(foot) { soleOutline(foot.side) }
    Sole(outline, Modifier.padding(bottom = 6.dp).width(if (isTextLarge) 48.dp else 82.dp), !foot.isWorking) {
        for (spot in foot.spots) {
            val radius = spot.radius * size.height
            drawCircle(colors.card, radius, at(spot.centre))
            // Load shows by size as well as by colour.
            drawCircle(colors.pressure, radius * sqrt(spot.level.coerceIn(0f, 1f)), at(spot.centre))
        }
    }
    val (icon, color) =
        when {
            foot.isWorking -> Icon.TICK to colors.good
            foot.isLost -> Icon.CROSS to colors.alert
            else -> Icon.CLOCK to colors.soft
        }
    Text(foot.name, type = Type.BUTTON)
    Row(horizontalArrangement = Arrangement.spacedBy(4.dp), verticalAlignment = Alignment.CenterVertically) {
        Drawing(icon, 20.dp, color)
        Text(foot.linkText, type = Type.KEY, color = color)
    }
    foot.batteryText?.let { Text(it, type = Type.SMALL, color = colors.soft, align = TextAlign.Center) }
}
