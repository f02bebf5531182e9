//! `blackstring completions` and `blackstring man`.

use clap::Command;
use clap_complete::Shell;

use super::failure::Failure;

/// Print a completion script for a shell
#[derive(clap::Args)]
#[command(after_help = "Example:\n  source <(blackstring completions bash)")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self, mut program: Command) -> String {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program, "blackstring", &mut script);
        String::from_utf8_lossy(&script).into_owned()
    }
}

/// Print the man page of the program, or of one command
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring man solve | man -l -")]
pub struct Man {
    /// The command
    command: Option<String>,
}

impl Man {
    pub fn run(self, mut program: Command) -> Result<String, Failure> {
        program.build();
        let command = match &self.command {
            Some(name) => program
                .find_subcommand(name)
                .ok_or_else(|| Failure::bad_input(format!("there is no command {name:?}")))?,
            None => &program,
        };
        let mut page = Vec::new();
        clap_mangen::Man::new(command.clone()).render(&mut page).map_err(Failure::failed)?;
        Ok(String::from_utf8_lossy(&page).into_owned())
    }
}
