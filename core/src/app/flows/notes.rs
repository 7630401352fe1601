//! Notes from family or a therapist: reading, writing and deleting them.

use super::{guarded, link};
use crate::app::machine::{Machine, Outcome};
use crate::app::sheet::{Sheet, choice};
use crate::app::{Field, Icon, Item, Panel};
use crate::feedback::{Note, Tone};

const AUTHOR_KEY: &str = "note-author";
const TEXT_KEY: &str = "note-text";
const MOST_AUTHOR_CHARS: u32 = 60;
/// As many as the store takes.
const MOST_TEXT_CHARS: u32 = 2000;

/// The note being written. It outlasts its page, so that a slip on Back loses no typing.
#[derive(Default)]
pub(in crate::app) struct Draft {
    author: String,
    text: String,
}

impl Draft {
    pub fn take(&mut self, key: &str, typed: &str) {
        let up_to = |most_chars: u32| typed.chars().take(most_chars as usize).collect();
        match key {
            AUTHOR_KEY => self.author = up_to(MOST_AUTHOR_CHARS),
            TEXT_KEY => self.text = up_to(MOST_TEXT_CHARS),
            _ => {}
        }
    }
}

pub(super) fn page(app: &Machine) -> Outcome<Sheet> {
    let notes = app.stores()?.real.notes()?;
    let row = |note: Note| {
        let key = format!("note-{}", note.id);
        let label = app.words.text_with("title-note", &[("name", note.author.as_str().into())]);
        let day = app.words.day(note.at);
        link(&key, Icon::NOTE, move |app| one_note(app, &note)).labelled(label).detailed(Some(day))
    };
    let sheet = match notes.is_empty() {
        true => app.page("notes").message("no-notes", Icon::NOTE),
        false => app.page("notes").rows(notes.into_iter().map(row)),
    };
    Ok(sheet.main(link("write-note", Icon::PLUS, writing)))
}

fn one_note(app: &Machine, note: &Note) -> Outcome<Sheet> {
    let doomed = note.clone();
    let delete = guarded("delete-note", Icon::BIN, move |app| {
        app.stores()?.delete_note(&doomed)?;
        app.update_cloud();
        app.back_by(2)
    });
    let lines = note.text.lines().map(str::to_owned).collect();
    Ok(app
        .page_with("note", &[("name", note.author.as_str().into())])
        .saying(vec![app.words.day(note.at)])
        .items([Item::Panel(Panel::message("note", Icon::NOTE, Tone::Plain, lines))])
        .rows([delete]))
}

fn writing(app: &Machine) -> Outcome<Sheet> {
    let Draft { author, text } = &app.draft;
    let field = |key: &str, text: &String, lines, most_chars| {
        let label = app.words.text(key);
        Item::Field(Field { key: key.to_owned(), label, text: text.clone(), lines, most_chars })
    };
    let save = choice("save-note", Icon::TICK, |app| {
        app.stores()?.add_note(app.now(), app.draft.author.trim(), app.draft.text.trim())?;
        app.draft = Draft::default();
        app.update_cloud();
        app.back()
    });
    let is_whole = !author.trim().is_empty() && !text.trim().is_empty();
    Ok(app
        .page("write-note")
        .items([field(AUTHOR_KEY, author, 1, MOST_AUTHOR_CHARS)])
        .items([field(TEXT_KEY, text, 5, MOST_TEXT_CHARS)])
        .main(is_whole.then_some(save)))
}
