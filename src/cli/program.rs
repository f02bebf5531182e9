//! The commands, and the way from arguments to an exit status.

use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use clap::{CommandFactory, Parser, Subcommand};

use super::common::CommonOptions;
use super::failure::Failure;
use super::session::Session;
use super::{
    branch, certify, compare, critical_dimension, eval, first_law, growth, horizon, manual, merger,
    modes, onset, phases, plot, process, solve, threshold, verify,
};

/// Non-uniform black strings (arXiv:1607.03099) and localized black holes, with an error bound on every number
#[derive(Parser)]
#[command(
    name = "blackstring",
    version,
    after_help = "\
Exit status: 0 done; 1 a check failed or the digits were not reached; 2 bad usage or a bad file; 130 Ctrl-C.

Example:
  blackstring solve --dim 5 --lambda 1000"
)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    common: CommonOptions,
}

#[derive(Subcommand)]
enum Command {
    Threshold(threshold::Arguments),
    Growth(growth::Arguments),
    Onset(onset::Arguments),
    CriticalDimension(critical_dimension::Arguments),
    Solve(solve::Arguments),
    Branch(branch::Arguments),
    Merger(merger::Arguments),
    Phases(phases::Arguments),
    Modes(modes::Arguments),
    FirstLaw(first_law::Arguments),
    Certify(certify::Arguments),
    Verify(verify::Arguments),
    Compare(compare::Arguments),
    Eval(eval::Arguments),
    Horizon(horizon::Arguments),
    Plot(plot::Arguments),
    Completions(manual::Completions),
    Man(manual::Man),
}

impl Command {
    /// The text for standard output.
    fn run(self, session: &Session) -> Result<String, Failure> {
        match self {
            Self::Threshold(command) => command.run(session),
            Self::Growth(command) => command.run(session),
            Self::Onset(command) => command.run(session),
            Self::CriticalDimension(command) => command.run(session),
            Self::Solve(command) => command.run(session),
            Self::Branch(command) => command.run(session),
            Self::Merger(command) => command.run(session),
            Self::Phases(command) => command.run(session),
            Self::Modes(command) => command.run(session),
            Self::FirstLaw(command) => command.run(session),
            Self::Certify(command) => command.run(session),
            Self::Verify(command) => command.run(session),
            Self::Compare(command) => command.run(session),
            Self::Eval(command) => command.run(session),
            Self::Horizon(command) => command.run(session),
            Self::Plot(command) => command.run(session),
            Self::Completions(command) => Ok(command.run(Arguments::command())),
            Self::Man(command) => command.run(Arguments::command()),
        }
    }
}

pub fn run() -> ExitCode {
    let Arguments { command, common } = Arguments::parse();
    let interrupted = Arc::new(AtomicBool::new(false));
    let work = || {
        // These write no file and may be waiting for input, so Ctrl-C just ends them.
        if !matches!(command, Command::Eval(_) | Command::Compare(_)) {
            process::catch_interrupt(&interrupted)
                .map_err(|cause| Failure::failed(format!("cannot catch Ctrl-C: {cause}")))?;
        }
        let session = Session::new(common, interrupted.clone())?;
        session.print(&command.run(&session)?)
    };
    let status = work().map_or_else(Failure::exit, |()| ExitCode::SUCCESS);
    process::pass_on_interrupt(&interrupted);
    status
}
