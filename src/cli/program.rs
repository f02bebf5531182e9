//! The way from arguments to an exit status.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use blackstring::{Error, Format, Options, printable};
use clap::FromArgMatches;

use super::arguments::{Arguments, Command, CommonOptions};
use super::bar::Bar;
use super::commands::{self, Output};
use super::{process, refusals};

/// A check failed, or the digits were not reached.
const FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
/// What a shell reports of a command that Ctrl-C has ended.
const CANCELLED: u8 = 130;

/// An exit status, and its message.
struct Failure(u8, String);

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Cancelled => CANCELLED,
            _ if error.is_bad_input() => BAD_INPUT,
            _ => FAILED,
        };
        Self(status, error.to_string())
    }
}

fn failed(what: &str, cause: impl Display) -> Failure {
    Failure(FAILED, format!("{what}: {cause}"))
}

/// Starts the threads, and gives the library its options.
fn start(
    common: &CommonOptions,
    bar: &Bar,
    interrupted: Arc<AtomicBool>,
) -> Result<Options, Failure> {
    let threads = common.threads.map_or(0, usize::from);
    // The main thread works too, so that small tasks need not be handed over.
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
    pool.build_global().map_err(|cause| {
        let advice = "raise the limit on memory or on processes, or try --threads 1";
        Failure(BAD_INPUT, format!("cannot start the threads: {cause}; {advice}"))
    })?;
    let (for_events, for_notes) = (bar.clone(), bar.clone());
    let options = Options::default()
        .digits(common.digits)
        .round(common.round)
        .cancel_token(interrupted.into())
        .on_event(move |progress| for_events.show(progress))
        .on_note(move |note| for_notes.note(&printable(note)))
        .with("precision", &common.precision)?
        .with("linear_precision", &common.linear_precision)?
        .with("krylov", &common.krylov)?
        .with("units", &common.units)?;
    Ok(common
        .max_memory
        .iter()
        .try_fold(options, |options, size| options.with("max_memory", size))?)
}

fn print(output: &Output, format: Format) -> Result<(), Failure> {
    process::require_output().map_err(|cause| failed("cannot write the output", cause))?;
    let mut out = BufWriter::new(io::stdout());
    let written = match output {
        Output::Bytes(bytes) => out.write_all(bytes).and_then(|()| out.flush()),
        Output::Report(report) => match report.write(format, &mut out) {
            Err(Error::Write { source, .. }) => Err(source),
            other => Ok(other?),
        },
    };
    // A reader such as `head` has all that it wants.
    let cause = written.err().filter(|cause| cause.kind() != io::ErrorKind::BrokenPipe);
    cause.map_or(Ok(()), |cause| Err(failed("cannot write the output", cause)))
}

fn work(
    Arguments { command, common }: Arguments,
    bar: &Bar,
    interrupted: &Arc<AtomicBool>,
) -> Result<(), Failure> {
    // These write no file and may be waiting for input, so Ctrl-C just ends them.
    if !matches!(
        command,
        Command::Eval { .. } | Command::Compare { .. } | Command::Growth { points: Some(_), .. }
    ) {
        process::catch_interrupt(interrupted)
            .map_err(|cause| failed("cannot catch Ctrl-C", cause))?;
    }
    let format = match (common.json, common.latex, common.csv) {
        (false, false, false) => Format::Text,
        (true, false, false) => Format::Json,
        (false, true, false) => Format::Latex,
        (false, false, true) => Format::Csv,
        _ => return Err(Failure(BAD_INPUT, "give one of --json, --latex and --csv".into())),
    };
    if common.csv && matches!(command, Command::Onset { dim: None, .. }) {
        return Err(Failure(
            BAD_INPUT,
            "without --dim there is no table of quantities, so it takes no --csv".into(),
        ));
    }
    let is_verify = matches!(command, Command::Verify { .. });
    let output = match commands::run(command, start(&common, bar, interrupted.clone())?) {
        // To other commands a false claim is bad input. To find one is this command's work.
        Err(Error::FalseClaim(cause)) if is_verify => return Err(Failure(FAILED, cause)),
        output => output?,
    };
    bar.clear();
    print(&output, format)?;
    let Output::Report(report) = output else { return Ok(()) };
    report.failure().map_or(Ok(()), |cause| Err(Failure(FAILED, cause.into())))
}

pub fn run() -> ExitCode {
    // If standard error is closed, the status is all that is left to say.
    let say = |line: &str| drop(writeln!(io::stderr(), "{}", printable(line)));
    let read = |matches| Ok((Arguments::from_arg_matches(&matches)?, refusals::refusal(&matches)));
    let arguments = match refusals::program().try_get_matches().and_then(read) {
        Ok((arguments, None)) => arguments,
        Ok((_, Some(refusal))) => {
            say(&format!("error: {refusal}"));
            return BAD_INPUT.into();
        }
        // The message quotes what was typed.
        Err(error) if error.use_stderr() => {
            error.to_string().split_terminator('\n').for_each(say);
            return BAD_INPUT.into();
        }
        Err(help) => help.exit(),
    };
    let (bar, interrupted) = (Bar::new(arguments.common.quiet), Arc::new(AtomicBool::new(false)));
    let outcome = work(arguments, &bar, &interrupted);
    bar.clear();
    let status = outcome.err().map_or(0, |Failure(status, message)| {
        say(&format!("error: {message}"));
        status
    });
    process::pass_on_interrupt(&interrupted);
    status.into()
}
