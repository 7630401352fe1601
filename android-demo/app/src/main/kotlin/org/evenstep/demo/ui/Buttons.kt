package org.evenstep.demo.ui

import androidx.compose.foundation.background
import androidx.compose.foundation.border
import androidx.compose.foundation.clickable
import androidx.compose.foundation.layout.Arrangement
import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.Row
import androidx.compose.foundation.layout.defaultMinSize
import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.layout.heightIn
import androidx.compose.foundation.layout.padding
import androidx.compose.foundation.selection.toggleable
import androidx.compose.foundation.shape.RoundedCornerShape
import androidx.compose.runtime.Composable
import androidx.compose.ui.Alignment
import androidx.compose.ui.Modifier
import androidx.compose.ui.draw.clip
import androidx.compose.ui.semantics.Role
import androidx.compose.ui.semantics.clearAndSetSemantics
import androidx.compose.ui.unit.dp
import org.evenstep.AppButton
import org.evenstep.AppIcon
import org.evenstep.AppButtonStyle as Style

private val TICK = AppIcon("tick", "M4 13l5 5L20 7")

@Composable
fun ButtonView(
    button: AppButton,
    modifier: Modifier = Modifier,
    onPress: (AppButton) -> Unit,
) = when (button.style) {
    Style.STRONG, Style.HUGE -> FilledButton(button, modifier) { onPress(button) }
    else -> RowButton(button, modifier) { onPress(button) }
}

@Composable
private fun FilledButton(
    button: AppButton,
    modifier: Modifier,
    onPress: () -> Unit,
) {
    val isHuge = button.style == Style.HUGE
    Row(
        modifier
            .fillMaxWidth()
            .heightIn(min = if (isHuge) 128.dp else 72.dp)
            .clip(if (isHuge) RoundedCornerShape(40.dp) else ROUND)
            .background(palette.accent)
            .clickable(role = Role.Button, onClick = onPress)
            .padding(horizontal = 16.dp, vertical = 10.dp),
        Arrangement.spacedBy(12.dp, Alignment.CenterHorizontally),
        Alignment.CenterVertically,
    ) {
        Drawing(button.icon, if (isHuge) 48.dp else 30.dp, palette.paper)
        Text(button.label, type = if (isHuge) Type.NUMBER else Type.HEADING, color = palette.paper)
    }
}

@Composable
private fun RowButton(
    button: AppButton,
    modifier: Modifier,
    onPress: () -> Unit,
) {
    val color = if (button.style == Style.DANGER) palette.alert else palette.accent
    val press =
        when (button.style) {
            Style.TOGGLE -> Modifier.toggleable(button.isOn, role = Role.Switch) { onPress() }
            Style.CHOICE -> Modifier.toggleable(button.isOn, role = Role.Checkbox) { onPress() }
            else -> Modifier.clickable(role = Role.Button, onClick = onPress)
        }
    val hasState = button.state != null
    Row(
        modifier
            .fillMaxWidth()
            .heightIn(min = 68.dp)
            .clip(ROUND)
            .background(if (button.isOn) palette.accentGround else palette.paper)
            .border(2.dp, if (button.isOn || button.style == Style.DANGER) color else palette.line, ROUND)
            .then(press)
            .padding(horizontal = 16.dp, vertical = 10.dp),
        Arrangement.spacedBy(14.dp),
        Alignment.CenterVertically,
    ) {
        Drawing(button.icon, 34.dp, color)
        Column(Modifier.weight(1f), Arrangement.spacedBy(2.dp)) {
            Text(button.label, type = Type.BUTTON, color = if (button.style == Style.DANGER) color else palette.ink)
            button.detail?.let { Text(it, type = Type.SMALL, color = palette.soft) }
            if (hasState && isTextLarge) StateMark(button)
        }
        if (hasState && !isTextLarge) StateMark(button)
    }
}

/** A tick and a word as well as a colour. Screen readers get the state from the row. */
@Composable
private fun StateMark(button: AppButton) {
    val shape = RoundedCornerShape(12.dp)
    val ground =
        if (button.isOn) Modifier.background(palette.accent, shape) else Modifier.border(2.dp, palette.line, shape)
    Row(
        ground.defaultMinSize(40.dp, 40.dp).padding(horizontal = 9.dp).clearAndSetSemantics {},
        Arrangement.spacedBy(4.dp, Alignment.CenterHorizontally),
        Alignment.CenterVertically,
    ) {
        if (button.isOn) Drawing(TICK, 22.dp, palette.paper)
        val word = button.state.takeIf { button.style == Style.TOGGLE }
        word?.let { Text(it, type = Type.SMALL_BOLD, color = if (button.isOn) palette.paper else palette.soft) }
    }
}

@Composable
fun KeyView(
    button: AppButton,
    onPress: (AppButton) -> Unit,
) = Column(
    Modifier
        .fillMaxWidth()
        .heightIn(min = 64.dp)
        .clip(ROUND)
        .background(palette.card)
        .clickable(role = Role.Button) { onPress(button) }
        .padding(horizontal = 2.dp, vertical = 6.dp),
    Arrangement.Center,
    Alignment.CenterHorizontally,
) {
    Drawing(button.icon, 26.dp, palette.accent)
    Text(button.label, type = Type.KEY)
}
