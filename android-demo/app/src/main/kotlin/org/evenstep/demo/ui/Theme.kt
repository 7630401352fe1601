package org.evenstep.demo.ui

import androidx.compose.foundation.Canvas
import androidx.compose.foundation.layout.size
import androidx.compose.foundation.shape.RoundedCornerShape
import androidx.compose.foundation.text.BasicText
import androidx.compose.runtime.Composable
import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.remember
import androidx.compose.runtime.setValue
import androidx.compose.runtime.staticCompositionLocalOf
import androidx.compose.ui.Modifier
import androidx.compose.ui.geometry.Offset
import androidx.compose.ui.graphics.Color
import androidx.compose.ui.graphics.StrokeCap
import androidx.compose.ui.graphics.StrokeJoin
import androidx.compose.ui.graphics.drawscope.Stroke
import androidx.compose.ui.graphics.drawscope.scale
import androidx.compose.ui.graphics.vector.PathParser
import androidx.compose.ui.platform.LocalDensity
import androidx.compose.ui.text.TextStyle
import androidx.compose.ui.text.font.FontFamily
import androidx.compose.ui.text.font.FontWeight
import androidx.compose.ui.text.style.TextAlign
import androidx.compose.ui.text.style.TextDirection
import androidx.compose.ui.unit.Dp
import androidx.compose.ui.unit.dp
import androidx.compose.ui.unit.em
import androidx.compose.ui.unit.sp
import org.evenstep.AppIcon
import kotlin.math.min

/** The report's colours, made stronger. Text has a contrast of 7 or more on each of its grounds. */
class Palette(
    val paper: Color,
    val card: Color,
    val ink: Color,
    val soft: Color,
    val line: Color,
    val accent: Color,
    val accentGround: Color,
    val good: Color,
    val goodGround: Color,
    val alert: Color,
    val alertGround: Color,
    val practiceGround: Color,
    val pressure: Color,
)

val LIGHT =
    Palette(
        paper = Color(0xFFFFFDF9),
        card = Color(0xFFF4F0E8),
        ink = Color(0xFF23282D),
        soft = Color(0xFF454C53),
        line = Color(0xFF8A8478),
        accent = Color(0xFF08516B),
        accentGround = Color(0xFFE2F0F4),
        good = Color(0xFF1B552D),
        goodGround = Color(0xFFE6F1E3),
        alert = Color(0xFF8F1D16),
        alertGround = Color(0xFFFBEAE7),
        practiceGround = Color(0xFFFCEBC0),
        pressure = Color(0xFFC9600F),
    )

val DARK =
    Palette(
        paper = Color(0xFF181715),
        card = Color(0xFF292724),
        ink = Color(0xFFF5F1E9),
        soft = Color(0xFFCFC9BE),
        line = Color(0xFF8A8478),
        accent = Color(0xFF93D5EA),
        accentGround = Color(0xFF172E36),
        good = Color(0xFFA3DBA9),
        goodGround = Color(0xFF1D2E20),
        alert = Color(0xFFFFB4AB),
        alertGround = Color(0xFF3B1C19),
        practiceGround = Color(0xFF453612),
        pressure = Color(0xFFF2994A),
    )

val LocalPalette = staticCompositionLocalOf { LIGHT }

/** Android's own face, unless a desktop has to be told where it is. */
val LocalFont = staticCompositionLocalOf<FontFamily> { FontFamily.Default }

val palette @Composable get() = LocalPalette.current

/** With large text, what stood side by side is stacked. */
val isTextLarge @Composable get() = LocalDensity.current.fontScale > 1.3f

private const val LEAST_TEXT_SCALE = 0.5f

val ROUND = RoundedCornerShape(22.dp)

enum class Type(
    val sizeSp: Int,
    val weight: FontWeight,
    /** Text that is large already grows less, as on Android 14, so that its words stay whole. */
    val mostScale: Float = 2f,
) {
    NUMBER(52, FontWeight.Bold, 1.3f),
    TITLE(30, FontWeight.Bold, 1.5f),
    HEADING(22, FontWeight.Bold, 1.8f),
    BUTTON(21, FontWeight.Medium, 1.9f),
    BODY(20, FontWeight.Normal),
    SMALL(17, FontWeight.Normal),
    SMALL_BOLD(17, FontWeight.Medium),
    KEY(17, FontWeight.Medium, 1.6f),
}

@Composable
fun Text(
    text: String,
    modifier: Modifier = Modifier,
    type: Type = Type.BODY,
    color: Color = palette.ink,
    align: TextAlign = TextAlign.Start,
) {
    // A word too long for its line, as in some languages, shrinks the text until it is whole.
    var scale by remember(text, type) { mutableStateOf(1f) }
    val style = textStyle(type, color, align)
    BasicText(text, modifier, style.copy(fontSize = style.fontSize * scale), onTextLayout = { layout ->
        val starts = (1 until layout.lineCount).map(layout::getLineStart)
        if (scale > LEAST_TEXT_SCALE && starts.any { text.isInsideWord(it) }) scale *= 0.85f
    })
}

/** Chinese, Japanese and Thai have no spaces, and may break anywhere. */
private fun String.isInsideWord(index: Int) =
    this[index - 1].let { !it.isWhitespace() && it != '-' && !it.isIdeographOrThai }

private val Char.isIdeographOrThai get() = this in '\u0E00'..'\u0EFF' || this in '\u3000'..'\u9FFF'

@Composable
fun textStyle(
    type: Type,
    color: Color = palette.ink,
    align: TextAlign = TextAlign.Start,
) = TextStyle(
    color = color,
    fontSize = (type.sizeSp * min(1f, type.mostScale / LocalDensity.current.fontScale)).sp,
    fontWeight = type.weight,
    fontFamily = LocalFont.current,
    textAlign = align,
    textDirection = TextDirection.Content,
    lineHeight = 1.25.em,
)

/** Words always stand beside it, so screen readers pass over it. */
@Composable
fun Drawing(
    icon: AppIcon,
    size: Dp,
    color: Color,
) {
    val path = remember(icon) { PathParser().parsePathString(icon.path).toPath() }
    val stroke = Stroke(if (size > 48.dp) 1.4f else 1.9f, cap = StrokeCap.Round, join = StrokeJoin.Round)
    Canvas(Modifier.size(size)) {
        scale(this.size.width / 24, Offset.Zero) { drawPath(path, color, style = stroke) }
    }
}
