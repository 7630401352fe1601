//! The `evenstep` command.

mod analyze;
mod balance;
mod database;
mod feedback;
mod input;
mod live;
mod output;
mod sessions;
mod settings;
mod share;
mod sparse;
mod table;
mod train;
mod wearer;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Gait analysis and feedback from two pressure insoles. Not a medical device.
#[derive(Parser)]
#[command(name = "evenstep", version, after_help = "Start with: evenstep demo")]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Analyze(analyze::Args),
    Sessions(sessions::Args),
    Feedback(feedback::Args),
    #[command(flatten)]
    Share(share::Command),
    #[command(flatten)]
    Wearer(wearer::Command),
    #[command(flatten)]
    Settings(settings::Command),
    Train(train::Args),
    #[command(flatten)]
    Live(live::Command),
    #[command(flatten)]
    Balance(balance::Command),
    #[command(flatten)]
    Sparse(sparse::Command),
}

fn main() -> ExitCode {
    // Only our own lines, since the Bluetooth libraries log addresses and packets.
    let level = std::env::var("EVENSTEP_LOG").ok().and_then(|level| level.parse().ok());
    env_logger::Builder::new()
        .filter_module("evenstep", level.unwrap_or(log::LevelFilter::Off))
        .init();
    let outcome = match Cli::parse().command {
        Command::Analyze(args) => args.run(),
        Command::Sessions(args) => args.run(),
        Command::Feedback(args) => args.run(),
        Command::Share(command) => command.run(),
        Command::Wearer(command) => command.run(),
        Command::Settings(command) => command.run(),
        Command::Train(args) => args.run(),
        Command::Live(command) => command.run(),
        Command::Balance(command) => command.run(),
        Command::Sparse(command) => command.run(),
    };
    match outcome {
        Err(error) if !is_closed_pipe(&error) => {
            eprintln!("evenstep: {}", output::printable(&format!("{error:#}")));
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

/// As when the output goes to `head`.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    let kind = (error.downcast_ref::<std::io::Error>().map(std::io::Error::kind))
        .or_else(|| error.downcast_ref::<serde_json::Error>()?.io_error_kind());
    kind == Some(std::io::ErrorKind::BrokenPipe)
}
