//! Arguments in, text out. Each command has its own file.

mod branch;
mod certify;
mod common;
mod eval;
mod failure;
mod first_law;
mod manual;
mod merger;
mod plot;
mod report;
mod solve;
mod threshold;
mod verify;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use common::{Common, Session};
use failure::Failure;

/// Non-uniform black strings (arXiv:1607.03099), with an error bound on every number
#[derive(Parser)]
#[command(
    name = "blackstring",
    version,
    after_help = "\
Exit status: 0 done; 1 a check failed or the digits were not reached; 2 bad usage or a bad file.

Example:
  blackstring solve --dim 5 --lambda 1000"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: Common,
}

#[derive(Subcommand)]
enum Command {
    Threshold(threshold::Arguments),
    Solve(solve::Arguments),
    Branch(branch::Arguments),
    Merger(merger::Arguments),
    FirstLaw(first_law::Arguments),
    Certify(certify::Arguments),
    Verify(verify::Arguments),
    Eval(eval::Arguments),
    Plot(plot::Arguments),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    /// The text for standard output.
    fn run(self, session: &Session) -> Result<String, Failure> {
        match self {
            Self::Threshold(command) => command.run(session),
            Self::Solve(command) => command.run(session),
            Self::Branch(command) => command.run(session),
            Self::Merger(command) => command.run(session),
            Self::FirstLaw(command) => command.run(session),
            Self::Certify(command) => command.run(session),
            Self::Verify(command) => command.run(session),
            Self::Eval(command) => command.run(session),
            Self::Plot(command) => command.run(session),
            Self::Completions(command) => Ok(command.run()),
            Self::Man(command) => command.run(),
        }
    }
}

fn print(text: &str) -> Result<(), Failure> {
    let mut out = io::stdout().lock();
    check_printed(out.write_all(text.as_bytes()).and_then(|()| out.flush()))
}

fn check_printed(outcome: io::Result<()>) -> Result<(), Failure> {
    match outcome {
        // A reader such as `head` has all that it wants.
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(Failure::failed(format!("cannot write the output: {cause}")))
        }
        _ => Ok(()),
    }
}

pub fn run() -> ExitCode {
    let Arguments { command, common } = Arguments::parse();
    let text = Session::new(common).and_then(|session| command.run(&session));
    text.and_then(|text| print(&text)).map_or_else(Failure::exit, |()| ExitCode::SUCCESS)
}
