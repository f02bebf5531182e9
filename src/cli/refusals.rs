//! The common options that a command has no use for. Its help leaves them out.

use clap::parser::ValueSource;
use clap::{ArgMatches, CommandFactory};

use super::arguments::Arguments;

/// An option, the commands that refuse it, and the reason. The library gives its own for the last two.
const REFUSED: [(&str, &[&str], Option<&str>); 4] = [
    ("csv", &["first-law", "compare", "plot"], Some("has no table of quantities")),
    (
        "round",
        &["branch", "first-law", "verify", "compare", "eval", "plot", "certify"],
        Some("cannot take more digits to settle a rounding"),
    ),
    ("precision", &["certify", "verify", "eval", "horizon", "plot", "compare"], None),
    ("digits", &["compare"], None),
];

/// The arguments as clap reads them, and as the help and the man pages show them.
pub fn program() -> clap::Command {
    let mut program = Arguments::command();
    // Building hands the common options down to each command.
    program.build();
    for (option, commands, _) in REFUSED {
        for command in
            program.get_subcommands_mut().filter(|own| commands.contains(&own.get_name()))
        {
            *command = command
                .clone()
                .mut_args(|own| if own.get_id() == option { own.hide(true) } else { own });
        }
    }
    program
}

/// Why the command does not take an option that was given.
pub fn refusal(matches: &ArgMatches) -> Option<String> {
    let name = matches.subcommand_name()?;
    let is_given = |option| matches.value_source(option) == Some(ValueSource::CommandLine);
    REFUSED.into_iter().find_map(|(option, commands, reason)| {
        reason
            .filter(|_| commands.contains(&name) && is_given(option))
            .map(|reason| format!("this command {reason}, and takes no --{option}"))
    })
}
