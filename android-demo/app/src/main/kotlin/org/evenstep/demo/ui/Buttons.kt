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
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.Action.Style
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.Words

@Composable
fun ActionButton(
    action: Action,
    modifier: Modifier = Modifier,
) = when (action.style) {
    Style.STRONG, Style.HUGE -> FilledButton(action, modifier)
    else -> RowButton(action, modifier)
}

@Composable
private fun FilledButton(
    action: Action,
    modifier: Modifier,
) {
    val isHuge = action.style == Style.HUGE
    Row(
        modifier
            .fillMaxWidth()
            .heightIn(min = if (isHuge) 128.dp else 72.dp)
            .clip(if (isHuge) RoundedCornerShape(40.dp) else ROUND)
            .background(palette.accent)
            .clickable(role = Role.Button, onClick = action.run)
            .padding(horizontal = 16.dp, vertical = 10.dp),
        Arrangement.spacedBy(12.dp, Alignment.CenterHorizontally),
        Alignment.CenterVertically,
    ) {
        Drawing(action.icon, if (isHuge) 48.dp else 30.dp, palette.paper)
        Text(action.label, type = if (isHuge) Type.NUMBER else Type.HEADING, color = palette.paper)
    }
}

@Composable
private fun RowButton(
    action: Action,
    modifier: Modifier,
) {
    val color = if (action.style == Style.DANGER) palette.alert else palette.accent
    val press =
        when (action.style) {
            Style.SWITCH -> Modifier.toggleable(action.isOn, role = Role.Switch) { action.run() }
            Style.CHOICE -> Modifier.toggleable(action.isOn, role = Role.Checkbox) { action.run() }
            else -> Modifier.clickable(role = Role.Button, onClick = action.run)
        }
    val hasState = action.style == Style.SWITCH || action.style == Style.CHOICE
    Row(
        modifier
            .fillMaxWidth()
            .heightIn(min = 68.dp)
            .clip(ROUND)
            .background(if (action.isOn) palette.accentGround else palette.paper)
            .border(2.dp, if (action.isOn || action.style == Style.DANGER) color else palette.line, ROUND)
            .then(press)
            .padding(horizontal = 16.dp, vertical = 10.dp),
        Arrangement.spacedBy(14.dp),
        Alignment.CenterVertically,
    ) {
        Drawing(action.icon, 34.dp, color)
        Column(Modifier.weight(1f), Arrangement.spacedBy(2.dp)) {
            Text(action.label, type = Type.BUTTON, color = if (action.style == Style.DANGER) color else palette.ink)
            action.detail?.let { Text(it, type = Type.SMALL, color = palette.soft) }
            if (hasState && isTextLarge) StateMark(action)
        }
        if (hasState && !isTextLarge) StateMark(action)
    }
}

/** A tick and a word as well as a colour. Screen readers get the state from the row. */
@Composable
private fun StateMark(action: Action) {
    val shape = RoundedCornerShape(12.dp)
    val ground =
        if (action.isOn) Modifier.background(palette.accent, shape) else Modifier.border(2.dp, palette.line, shape)
    Row(
        ground.defaultMinSize(40.dp, 40.dp).padding(horizontal = 9.dp).clearAndSetSemantics {},
        Arrangement.spacedBy(4.dp, Alignment.CenterHorizontally),
        Alignment.CenterVertically,
    ) {
        if (action.isOn) Drawing(Icon.TICK, 22.dp, palette.paper)
        if (action.style == Style.SWITCH) {
            val (word, color) = if (action.isOn) Words.ON to palette.paper else Words.OFF to palette.soft
            Text(word, type = Type.SMALL_BOLD, color = color)
        }
    }
}

@Composable
fun KeyButton(action: Action) =
    Column(
        Modifier
            .fillMaxWidth()
            .heightIn(min = 64.dp)
            .clip(ROUND)
            .background(palette.card)
            .clickable(role = Role.Button, onClick = action.run)
            .padding(vertical = 6.dp),
        Arrangement.Center,
        Alignment.CenterHorizontally,
    ) {
        Drawing(action.icon, 26.dp, palette.accent)
        Text(action.label, type = Type.KEY)
    }
