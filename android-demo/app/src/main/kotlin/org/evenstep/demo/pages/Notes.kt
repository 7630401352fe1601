package org.evenstep.demo.pages

import org.evenstep.Note
import org.evenstep.demo.model.Action
import org.evenstep.demo.model.Action.Style
import org.evenstep.demo.model.AppModel
import org.evenstep.demo.model.Field
import org.evenstep.demo.model.Icon
import org.evenstep.demo.model.Message
import org.evenstep.demo.model.Page
import org.evenstep.demo.model.Words

private val Note.heading get() = "${Words.FROM} $author"

/** Every note from family or a therapist. The SDK puts the newest on its own screens too. */
suspend fun AppModel.showNotes() {
    val write = Action(Words.WRITE_NOTE, Icon.PLUS, style = Style.STRONG) { writeNote() }
    navigator.push(
        live({ stores.real.notes() }) { notes, _ ->
            val rows = notes.map { note -> Action(note.heading, Icon.NOTE, note.at.day) { showNote(note) } }
            val empty = Page(Words.NOTES, Icon.NOTE, Words.NO_NOTES, main = write)
            if (rows.isEmpty()) empty else Page(Words.NOTES, items = rows, main = write)
        },
    )
}

private fun AppModel.showNote(note: Note) {
    val delete =
        Action(Words.DELETE_NOTE, Icon.BIN) {
            confirm(Words.ASK_DELETE_NOTE, Words.GONE_FOR_GOOD, Words.YES_DELETE, Icon.BIN) {
                stores.deleteNote(note)
                updateCloud()
                repeat(2) { navigator.back() }
            }
        }
    navigator.push { Page(note.heading, text = note.at.day, items = listOf(Message(Icon.NOTE, note.text), delete)) }
}

private fun AppModel.writeNote() {
    val fields = listOf(Field(Words.NOTE_AUTHOR, lines = 1, mostChars = 60), Field(Words.NOTE_TEXT, 5, 2000))
    val save =
        Action(Words.SAVE_NOTE, Icon.TICK, style = Style.STRONG) {
            act {
                val (author, text) = fields.map { it.text.trim() }
                stores.addNote(author, text)
                updateCloud()
                navigator.back()
            }
        }
    navigator.push {
        Page(Words.WRITE_NOTE, items = fields, main = save.takeIf { fields.none { it.text.isBlank() } })
    }
}
