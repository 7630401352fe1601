//! What people have said: check-ins, notes and Rivermead answers.

use rusqlite::{Row, params};

use super::{Store, StoreError};
use crate::assessment::Rivermead;
use crate::feedback::{CheckIn, Level, Note};
use crate::insole::Moment;

const MAX_NOTE_CHARS: usize = 2000;

fn moment(row: &Row<'_>) -> rusqlite::Result<Moment> {
    Ok(Moment::new(row.get("at_ms")?, row.get("utc_offset_s")?))
}

fn check_in(row: &Row<'_>) -> rusqlite::Result<(Moment, CheckIn)> {
    let level = |name| {
        row.get::<_, Option<u8>>(name).map(|level| Level::ALL.get(usize::from(level?)).copied())
    };
    let (tiredness, stiffness) = (level("tiredness")?, level("stiffness")?);
    Ok((
        moment(row)?,
        CheckIn { tiredness, stiffness, pain: level("pain")?, confidence: level("confidence")? },
    ))
}

impl Store {
    /// Keeps how the wearer feels. It is set beside the last walk before `at`.
    pub fn add_check_in(&self, at: Moment, check_in: CheckIn) -> Result<(), StoreError> {
        let CheckIn { tiredness, stiffness, pain, confidence } = check_in;
        let [a, b, c, d] =
            [tiredness, stiffness, pain, confidence].map(|level| level.map(|level| level as u8));
        let values = params![at.unix_ms(), at.utc_offset_s(), a, b, c, d];
        self.with(|db| {
            Ok(db
                .execute("INSERT INTO check_ins VALUES (NULL, ?, ?, ?, ?, ?, ?)", values)
                .map(drop)?)
        })
    }

    /// Every check-in with its time, oldest first.
    pub fn check_ins(&self) -> Result<Vec<(Moment, CheckIn)>, StoreError> {
        self.rows("SELECT * FROM check_ins ORDER BY at_ms, id", check_in)
    }

    /// Keeps a note for the wearer, and gives its number.
    pub fn add_note(&self, at: Moment, author: &str, text: &str) -> Result<i64, StoreError> {
        if [author, text]
            .iter()
            .any(|part| part.trim().is_empty() || part.chars().count() > MAX_NOTE_CHARS)
        {
            let cause =
                format!("a note needs an author and a text of 1 to {MAX_NOTE_CHARS} characters");
            return Err(StoreError::Invalid(cause));
        }
        self.with(|db| {
            db.execute(
                "INSERT INTO notes VALUES (NULL, ?, ?, ?, ?)",
                params![at.unix_ms(), at.utc_offset_s(), author, text],
            )?;
            Ok(db.last_insert_rowid())
        })
    }

    /// Every note, newest first.
    pub fn notes(&self) -> Result<Vec<Note>, StoreError> {
        self.rows("SELECT * FROM notes ORDER BY at_ms DESC, id DESC", |row| {
            Ok(Note {
                id: row.get("id")?,
                at: moment(row)?,
                author: row.get("author")?,
                text: row.get("text")?,
            })
        })
    }

    /// Deletes a note for good.
    pub fn delete_note(&self, id: i64) -> Result<(), StoreError> {
        self.erase(|db| match db.execute("DELETE FROM notes WHERE id = ?1", [id])? {
            0 => Err(StoreError::Invalid(format!("there is no note {id}"))),
            _ => Ok(()),
        })
    }

    /// Keeps one filling-in of the Rivermead Mobility Index.
    pub fn add_rivermead(&self, answers: &Rivermead) -> Result<(), StoreError> {
        let yes_items =
            answers.answers.iter().rev().fold(0, |bits, &yes| bits << 1 | i64::from(yes));
        let values = params![answers.at.unix_ms(), answers.at.utc_offset_s(), yes_items];
        self.with(|db| {
            Ok(db.execute("INSERT INTO rivermead VALUES (NULL, ?, ?, ?)", values).map(drop)?)
        })
    }

    /// Every filling-in, oldest first.
    pub fn rivermead(&self) -> Result<Vec<Rivermead>, StoreError> {
        self.rows("SELECT * FROM rivermead ORDER BY at_ms, id", |row| {
            let yes_items: i64 = row.get("yes_items")?;
            Ok(Rivermead::new(moment(row)?, std::array::from_fn(|item| yes_items >> item & 1 == 1)))
        })
    }
}
