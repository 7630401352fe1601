//! The `evenstep` command.

mod balance;
mod live;
mod sparse;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

/// Gait analysis and feedback from two pressure insoles. Not a medical device.
#[derive(Parser)]
#[command(name = "evenstep", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Live(live::Command),
    #[command(flatten)]
    Balance(balance::Command),
    #[command(flatten)]
    Sparse(sparse::Command),
}

fn main() -> ExitCode {
    let outcome = match Cli::parse().command {
        Command::Live(command) => command.run(),
        Command::Balance(command) => command.run(),
        Command::Sparse(command) => command.run(),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("evenstep: {error:#}");
            ExitCode::FAILURE
        }
    }
}
