package org.evenstep.demo.ui

import androidx.compose.foundation.border
import androidx.compose.foundation.layout.Arrangement
import androidx.compose.foundation.layout.Box
import androidx.compose.foundation.layout.Column
import androidx.compose.foundation.layout.fillMaxWidth
import androidx.compose.foundation.layout.padding
import androidx.compose.foundation.text.BasicTextField
import androidx.compose.foundation.text.KeyboardOptions
import androidx.compose.runtime.Composable
import androidx.compose.runtime.getValue
import androidx.compose.runtime.mutableStateOf
import androidx.compose.runtime.remember
import androidx.compose.runtime.setValue
import androidx.compose.ui.Modifier
import androidx.compose.ui.graphics.SolidColor
import androidx.compose.ui.text.input.KeyboardCapitalization
import androidx.compose.ui.unit.dp
import org.evenstep.AppField

/** The label is part of the field, so that it takes a touch and a screen reader says it. */
@Composable
fun FieldView(
    field: AppField,
    onText: (String) -> Unit,
) {
    // The cursor would jump if each letter had to come back from the app first.
    var text by remember(field.key) { mutableStateOf(field.text) }
    BasicTextField(
        text,
        { if (it.length <= field.mostChars) text = it.also(onText) },
        Modifier.fillMaxWidth(),
        textStyle = textStyle(Type.BODY),
        keyboardOptions = KeyboardOptions(KeyboardCapitalization.Sentences),
        singleLine = field.lines == 1,
        minLines = field.lines,
        cursorBrush = SolidColor(palette.accent),
    ) { typed ->
        Column(verticalArrangement = Arrangement.spacedBy(6.dp)) {
            Text(field.label, type = Type.BUTTON)
            Box(Modifier.fillMaxWidth().border(2.dp, palette.line, ROUND).padding(18.dp)) { typed() }
        }
    }
}
