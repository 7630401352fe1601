//! A backup that stays under a size, by keeping only what the screens need of older walks.
//!
//! Every walk keeps its row, which is all that goals, trends and charts read. Raw samples stay
//! behind. Whole results go in from the newest walk back while there is room, and the rest keep
//! their totals.

use std::path::Path;

use rusqlite::{Connection, params};
use serde_json::{Map, Value, json};

use super::{name_of, remove_scratch, tables};
use crate::store::{Store, StoreError, file};

/// These grow with the time walked, and only reports and exports read them.
const STEP_TABLES: [&str; 2] = ["steps", "strides"];
/// A report of one of this many latest walks can still draw its steps.
const WALKS_WITH_STEPS: usize = 7;
/// Detail is added up to this share of the limit, which leaves room for the last walk added.
const FILLED_SHARE: f64 = 0.8;
const BRIEF_WARNING: &str = "a cloud copy kept only this walk's totals";

/// The single values of a JSON object, without its lists, objects and unknowns.
fn single_values(object: &Value) -> Map<String, Value> {
    let is_single = |value: &Value| !(value.is_null() || value.is_array() || value.is_object());
    let fields = object.as_object().into_iter().flatten().filter(|(_, value)| is_single(value));
    fields.map(|(name, value)| (name.clone(), value.clone())).collect()
}

fn in_brief(analysis_json: &str) -> String {
    // One unreadable result must not stop every backup from then on.
    let whole: Value = serde_json::from_str(analysis_json).unwrap_or_default();
    let mut brief = single_values(&whole);
    brief.insert("summary".to_owned(), single_values(&whole["summary"]).into());
    brief.extend(whole.get("test").map(|test| ("test".to_owned(), test.clone())));
    brief.insert("warnings".to_owned(), json!([BRIEF_WARNING]));
    Value::Object(brief).to_string()
}

fn used_bytes(db: &Connection) -> rusqlite::Result<f64> {
    let query = "SELECT (page_count - freelist_count) * page_size
                 FROM pragma_page_count, pragma_freelist_count, pragma_page_size";
    db.query_row(query, [], |row| row.get(0))
}

/// Copies all but the bulk from the database attached as `whole`, whatever its tables hold.
fn copy_rows(db: &Connection) -> Result<(), StoreError> {
    let is_bulk = |table: &str| table == "samples" || STEP_TABLES.contains(&table);
    for table in tables(db)?.iter().filter(|table| !is_bulk(table) && *table != "summaries") {
        db.execute(&format!("INSERT INTO main.{table} SELECT * FROM whole.{table}"), [])?;
    }
    // Without its samples, a walk that is under way could not be recovered.
    db.execute("DELETE FROM main.sessions WHERE state = 'recording'", [])?;
    let mut results = db.prepare(
        "SELECT session_id, analysis FROM whole.summaries
         WHERE session_id IN (SELECT id FROM main.sessions)",
    )?;
    let mut copy =
        db.prepare("INSERT INTO main.summaries (session_id, analysis) VALUES (?1, ?2)")?;
    let mut rows = results.query([])?;
    while let Some(row) = rows.next()? {
        copy.execute(params![row.get::<_, i64>(0)?, in_brief(&row.get::<_, String>(1)?)])?;
    }
    Ok(())
}

fn add_detail(db: &Connection, kept_whole: &[i64], room_bytes: f64) -> Result<(), StoreError> {
    let copy = |table: &str, id: i64| {
        let rows = format!("SELECT * FROM whole.{table} WHERE session_id = ?1");
        db.execute(&format!("REPLACE INTO main.{table} {rows}"), [id])
    };
    let mut query = db.prepare("SELECT id FROM main.sessions ORDER BY started_ms DESC, id DESC")?;
    let newest_first: Vec<i64> =
        query.query_map([], |row| row.get(0))?.collect::<Result<_, _>>()?;
    for &id in kept_whole.iter().chain(newest_first.first()) {
        copy("summaries", id)?;
    }
    for &id in &newest_first {
        if used_bytes(db)? > room_bytes {
            return Ok(());
        }
        copy("summaries", id)?;
    }
    for &id in newest_first.iter().take(WALKS_WITH_STEPS) {
        db.execute_batch("SAVEPOINT steps")?;
        STEP_TABLES.iter().try_for_each(|table| copy(table, id).map(drop))?;
        if used_bytes(db)? > room_bytes {
            db.execute_batch("ROLLBACK TO steps")?;
        }
        db.execute_batch("RELEASE steps")?;
    }
    Ok(())
}

/// Writes a backup of at most `most_bytes` to `path`, in place of any file there. The newest
/// session and those in `kept_whole` keep their whole results.
pub(crate) fn back_up_in_brief(
    store: &Store,
    path: &Path,
    most_bytes: u64,
    kept_whole: &[i64],
) -> Result<(), StoreError> {
    let scratch = file::beside(path, ".part");
    let write = || {
        let mut db = file::connect(&scratch)?;
        db.execute_batch("PRAGMA foreign_keys = ON; PRAGMA synchronous = OFF")?;
        file::migrate(&mut db)?;
        db.execute("ATTACH ?1 AS whole", [name_of(&store.0.path)?])?;
        // One transaction sees one state of the store, even while a walk is being saved.
        let copying = db.transaction()?;
        copy_rows(&copying)?;
        add_detail(&copying, kept_whole, FILLED_SHARE * most_bytes as f64)?;
        copying.commit()?;
        db.execute("VACUUM main INTO ?1", [name_of(path)?])?;
        let written = std::fs::File::options().write(true).open(path)?;
        if written.metadata()?.len() > most_bytes {
            return Err(StoreError::Invalid("the history is too long to back up".to_owned()));
        }
        Ok(written.sync_all()?)
    };
    remove_scratch(path);
    remove_scratch(&scratch);
    let outcome = write().inspect_err(|_| remove_scratch(path));
    remove_scratch(&scratch);
    outcome
}

/// Whether this session came from such a backup with its totals alone.
pub(crate) fn is_in_brief(store: &Store, session_id: i64) -> Result<bool, StoreError> {
    Ok(store.analysis_json(session_id)?.contains(&format!("\"{BRIEF_WARNING}\"]")))
}
