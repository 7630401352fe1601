//! `evenstep sessions`.

use evenstep_core::store::{SessionRecord, SessionState};

use crate::database::Database;
use crate::output::{print, print_analysis, print_json, printable};
use crate::table::minutes;

/// List, show or delete stored sessions
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Option<Action>,
    #[command(flatten)]
    database: Database,
    /// Print JSON in place of the table
    #[arg(long, global = true)]
    json: bool,
}

#[derive(clap::Subcommand)]
enum Action {
    /// List every session (the default)
    List,
    /// Show one session's result
    Show {
        /// The session's number
        id: i64,
    },
    /// Analyse a session's raw samples again with this release, and keep the new result
    Reanalyze {
        /// The session's number
        id: i64,
    },
    /// Delete one session for good
    Delete {
        /// The session's number
        id: i64,
    },
}

impl Args {
    pub fn run(self) -> anyhow::Result<()> {
        let open = || self.database.open_existing();
        match self.action.unwrap_or(Action::List) {
            Action::List => {
                let sessions =
                    if self.database.db.exists() { open()?.sessions()? } else { Vec::new() };
                match (self.json, sessions.is_empty()) {
                    (true, _) => print_json(&sessions),
                    (false, true) => {
                        print(&format!("There are no sessions in {}.", self.database.db.display()))
                    }
                    (false, false) => print(&list(&sessions)),
                }
            }
            Action::Show { id } => {
                let store = open()?;
                print_analysis(&store.analysis(id)?, Some(&store), self.json)
            }
            Action::Reanalyze { id } => {
                let store = open()?;
                print_analysis(&store.reanalyze(id)?, Some(&store), self.json)
            }
            Action::Delete { id } => {
                open()?.delete_session(id)?;
                match self.json {
                    true => print_json(&serde_json::json!({ "deleted": id })),
                    false => print(&format!("Deleted session {id}.")),
                }
            }
        }
    }
}

fn list(sessions: &[SessionRecord]) -> String {
    let line = |session: &SessionRecord| {
        let mut about = vec![session.source.as_str()];
        about.extend(session.simulated.then_some("simulated"));
        about.extend((session.state != SessionState::Complete).then_some(session.state.name()));
        about.extend(session.note.as_deref());
        format!(
            "{:>4}  {:.16}  {:>6}  {:>12}  {}",
            session.id,
            session.started.to_string().replace('T', " "),
            session.steps,
            minutes(session.walking_s),
            printable(&about.join(" · "))
        )
    };
    let head = format!("{:>4}  {:<16}  {:>6}  {:>12}  Source", "Id", "Started", "Steps", "Walking");
    std::iter::once(head).chain(sessions.iter().map(line)).collect::<Vec<_>>().join("\n")
}
