//! The history in formats that other programs read.

mod fhir;
mod tables;

use std::io::Write;

use serde_json::json;

use crate::store::{SessionRecord, SessionState, Store, StoreError, alarms};

/// What to export.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExportFormat {
    /// CSV with a row for each step.
    StepsCsv,
    /// CSV with a row for each session.
    SessionsCsv,
    /// JSON with each session's whole result, and the profile, check-ins, notes, answers and alarms.
    Json,
    /// A FHIR R4 bundle with the summaries.
    Fhir,
}

impl Store {
    /// Writes one session, or all the finished ones, holding one in memory at a time.
    pub fn export(
        &self,
        format: ExportFormat,
        session_id: Option<i64>,
        out: &mut dyn Write,
    ) -> Result<(), StoreError> {
        let mut sessions =
            session_id.map_or_else(|| self.sessions(), |id| Ok(vec![self.session(id)?]))?;
        sessions.retain(|session| session.state != SessionState::Recording);
        if session_id.is_some() && sessions.is_empty() {
            return Err(StoreError::Recording);
        }
        match format {
            ExportFormat::StepsCsv => tables::steps(self, &sessions, out)?,
            ExportFormat::SessionsCsv => tables::sessions(self, &sessions, out)?,
            ExportFormat::Json => self.export_json(&sessions, session_id.is_none(), out)?,
            ExportFormat::Fhir => fhir::bundle(self, &sessions, out)?,
        }
        Ok(out.flush()?)
    }

    /// Writes a session's result as `evenstep analyze --json` prints it, a few steps in memory at a time.
    pub fn write_analysis(&self, session_id: i64, out: &mut dyn Write) -> Result<(), StoreError> {
        let text = serde_json::to_string(&self.analysis(session_id)?)?;
        let rest = fill_list(&text, "steps", self.steps(session_id), out)?;
        let rest = fill_list(rest, "strides", self.strides(session_id)?.into_iter().map(Ok), out)?;
        Ok(out.write_all(rest.as_bytes())?)
    }

    fn export_json(
        &self,
        sessions: &[SessionRecord],
        is_all: bool,
        out: &mut dyn Write,
    ) -> Result<(), StoreError> {
        write!(out, r#"{{"schema":1,"profile":{}"#, json!(self.profile()?))?;
        if is_all {
            let check_ins: Vec<_> = self
                .check_ins()?
                .into_iter()
                .map(|(at, answers)| json!({"at": at, "answers": answers}))
                .collect();
            let (notes, rivermead) = (json!(self.notes()?), json!(self.rivermead()?));
            write!(
                out,
                r#","check_ins":{},"notes":{notes},"rivermead":{rivermead},"alarms":{}"#,
                json!(check_ins),
                json!(alarms::all(self)?)
            )?;
        }
        write!(out, r#","sessions":["#)?;
        for (index, session) in sessions.iter().enumerate() {
            write!(out, "{}", if index == 0 { "" } else { "," })?;
            self.write_analysis(session.id, out)?;
        }
        Ok(writeln!(out, "]}}")?)
    }
}

/// Writes `json` up to its empty list `field`, with the items in it, and gives what is left.
fn fill_list<'a>(
    json: &'a str,
    field: &str,
    items: impl Iterator<Item = Result<impl serde::Serialize, StoreError>>,
    out: &mut dyn Write,
) -> Result<&'a str, StoreError> {
    // Inside a string the quotes would be escaped, so this can only be the field.
    let Some(at) = json.find(&format!("\"{field}\":[]")) else { return Ok(json) };
    let (before, after) = json.split_at(at + field.len() + 4);
    out.write_all(before.as_bytes())?;
    for (index, item) in items.enumerate() {
        write!(out, "{}{}", if index == 0 { "" } else { "," }, serde_json::to_string(&item?)?)?;
    }
    Ok(after)
}
