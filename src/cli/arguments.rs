//! The commands and their options, as clap reads them.

use std::path::PathBuf;

use blackstring::{Decimal, Mode};
use clap::{Args, Parser, Subcommand};
use clap_complete::Shell;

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
pub struct Arguments {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub common: CommonOptions,
}

#[derive(Subcommand)]
pub enum Command {
    /// The Gregory-Laflamme length L_GL and wave number k_GL, to at most 300 digits
    #[command(after_help = "Example:\n  blackstring threshold --dim 5 --digits 50")]
    Threshold {
        /// The dimension of spacetime, from 5 to 100, or a list such as 5,6,10 or 5..14
        #[arg(long, value_name = "D", allow_negative_numbers = true)]
        dim: String,
        #[command(flatten)]
        scheme: SchemeOption,
    },
    /// How fast a ripple on the uniform string grows, in any real dimension, to at most 300 digits
    #[command(after_help = "Example:\n  blackstring growth --dim 5 --k 0.5 --digits 30")]
    Growth {
        /// The dimension of spacetime: any decimal from 5 to 100, or a list such as 5,7.5 or 5..14
        #[arg(long, value_name = "D", allow_negative_numbers = true)]
        dim: String,
        /// The wavenumber times r0, from 1e-20, or a list such as 0.1,0.2 [default: that of the fastest mode]
        #[arg(long, value_name = "X", allow_hyphen_values = true)]
        k: Option<String>,
        /// The wavelength 2π/k over r0, or a list
        #[arg(long, value_name = "X", allow_hyphen_values = true, conflicts_with = "k")]
        length: Option<String>,
        /// Give the string and its mode at these r >= 1/2 and z, as CSV, on a slice that crosses the horizon; - is standard input
        #[arg(long, value_name = "TABLE")]
        points: Option<PathBuf>,
        /// The name of each column of that table in turn, such as z,r; it overrides the header
        #[arg(long, value_name = "NAMES", allow_hyphen_values = true, requires = "points")]
        columns: Option<String>,
        /// Draw the rate against k into this folder, and save the mode's perturbation of the metric
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// The series of the branch beside the uniform string, in any real dimension, to at most 100 digits
    #[command(after_help = "Example:\n  blackstring onset --dim 13.5 --order 4 --digits 30")]
    Onset {
        /// The dimension of spacetime: any decimal from 5 to 100, or a list such as 5,7.5 or 5..14
        #[arg(
            long,
            value_name = "D",
            allow_negative_numbers = true,
            required_unless_present = "out"
        )]
        dim: Option<String>,
        /// The highest power of ε = ln(R_max/R_min)/2: an even number from 2 to 20
        #[arg(long, value_name = "N", default_value_t = 2, allow_negative_numbers = true)]
        order: u32,
        /// Draw the coefficients against D into this folder
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// The two real dimensions at which the transition changes its order, to at most 100 digits
    #[command(after_help = "Example:\n  blackstring critical-dimension --digits 30")]
    CriticalDimension,
    /// One non-uniform black string, to at most 100 digits, or one localized black hole
    ///
    /// The dimension and the place may each be a list, such as --lambda 0.1,1,10.
    #[command(
        after_help = "Example:\n  blackstring solve --dim 5 --lambda 1000 --digits 20 --out string.json"
    )]
    #[command(group = clap::ArgGroup::new("place").required(true))]
    Solve {
        #[command(flatten)]
        dim: Dimensions,
        /// The paper's parameter, from 1 (uniform) down to 1e-120
        #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
        beta_c: Option<String>,
        /// The non-uniformity (R_max/R_min - 1)/2, from 0 to about its value at the least beta_c
        #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
        lambda: Option<String>,
        /// A hole's exposed axis over L, from just below 1 down to 1e-50
        #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
        axis: Option<String>,
        /// The mass over the uniform string's, or GM/L^(D-3) with --units circle
        #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
        mass: Option<String>,
        /// The temperature over the uniform string's, or TL
        #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
        temperature: Option<String>,
        /// The entropy over the uniform string's, or GS/L^(D-2)
        #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
        entropy: Option<String>,
        /// The relative tension over the uniform string's, or n itself
        #[arg(long, value_name = "X", group = "place", allow_hyphen_values = true)]
        tension: Option<String>,
        /// Which solution of that value, counted from the uniform string or the smallest hole [default: 1]
        #[arg(long, value_name = "N", conflicts_with_all = ["beta_c", "lambda", "axis"], allow_negative_numbers = true)]
        crossing: Option<u32>,
        #[command(flatten)]
        family: FamilyOption,
        #[command(flatten)]
        scheme: SchemeOption,
        /// Start from a saved solution of the same dimension
        #[arg(long, value_name = "FILE")]
        from: Option<PathBuf>,
        /// Save the solution
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// The branch from the uniform string or from a small hole on, with its turning points
    ///
    /// Each point is saved as it is found. The same command carries on after an interruption, and a
    /// later end extends the run.
    #[command(after_help = "Example:\n  blackstring branch --dim 5 --to-lambda 1e4 --out branch-5")]
    #[command(group = clap::ArgGroup::new("end").required(true))]
    Branch {
        #[command(flatten)]
        dim: Dimension,
        /// Where strings stop
        #[arg(long, value_name = "X", group = "end", allow_hyphen_values = true)]
        to_lambda: Option<String>,
        /// Where holes stop
        #[arg(long, value_name = "X", group = "end", allow_hyphen_values = true)]
        to_axis: Option<String>,
        #[command(flatten)]
        family: FamilyOption,
        /// The folder for branch.csv, turning-points.csv and one solution file a point
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
        #[command(flatten)]
        scheme: SchemeOption,
    },
    /// The point where strings and holes merge, to at most 100 digits
    #[command(after_help = "Example:\n  blackstring merger --dim 6 --digits 20")]
    Merger {
        #[command(flatten)]
        dim: Dimensions,
        #[command(flatten)]
        family: FamilyOption,
        /// Reach it from both families, and print the digits that they share
        #[arg(long)]
        cross_check: bool,
    },
    /// Where the uniform string gives way to holes or to non-uniform strings, to at most 50 digits
    #[command(after_help = "Example:\n  blackstring phases --dim 5 --out phases-5")]
    Phases {
        #[command(flatten)]
        dim: Dimensions,
        /// Also draw the phase diagrams into this folder
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
        /// A saved branch whose points spare solving; it may be given several times
        #[arg(long, value_name = "DIR")]
        branch: Vec<PathBuf>,
    },
    /// The negative modes and growth rates of a saved solution or branch, to at most 30 digits
    #[command(after_help = "Example:\n  blackstring modes string.json --digits 10 --out modes")]
    Modes {
        /// A string, a hole, or the folder of a branch
        #[arg(value_name = "FILE|DIR")]
        file: PathBuf,
        /// Also give the modes that gain the phase qL over one period: a list of qL/2π, each from 0.01 to 0.5, or 0 for the odd modes
        #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
        bloch: Option<String>,
        /// Save figures and a table in this folder; a branch then carries on after an interruption
        #[arg(long, value_name = "DIR")]
        out: Option<PathBuf>,
    },
    /// Test dM = T dS on an interval of beta_c, with derivatives taken from the values alone
    #[command(
        after_help = "Example:\n  blackstring first-law --dim 6 --from-beta-c 0.9 --to-beta-c 0.8"
    )]
    FirstLaw {
        #[command(flatten)]
        dim: Dimension,
        /// One end of the interval, from 1 down to 1e-120
        #[arg(long, value_name = "X", allow_hyphen_values = true)]
        from_beta_c: Decimal,
        /// The other end
        #[arg(long, value_name = "X", allow_hyphen_values = true)]
        to_beta_c: Decimal,
        /// The Lobatto points, from 3 to 129 [default: as many as the digits take]
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        points: Option<u32>,
        #[command(flatten)]
        scheme: SchemeOption,
    },
    /// Prove bounds on L_GL and k_GL, to at most 10,000 digits, or on a growth rate, to at most 1,000
    #[command(
        after_help = "Example:\n  blackstring certify --dim 5 --digits 1000 --out certificate.json"
    )]
    Certify {
        /// The dimension of spacetime, from 5 to 100, or a list such as 5,6,10 or 5..14
        #[arg(long, value_name = "D", allow_negative_numbers = true)]
        dim: String,
        /// Prove the largest growth rate at this wavenumber times r0, from 1e-20, or that no mode grows
        #[arg(long, value_name = "X", allow_hyphen_values = true)]
        k: Option<String>,
        /// The same at this wavelength 2π/k over r0, from 1e-20 to 1e20
        #[arg(long, value_name = "X", allow_hyphen_values = true, conflicts_with = "k")]
        length: Option<String>,
        /// Prove or refute a value of L_GL or of that rate, such as 7.1713(5), or a named one: k_gl=0.876, k_gl^2=0.768
        #[arg(long, value_name = "[NAME=]VALUE", allow_hyphen_values = true)]
        claim: Option<String>,
        /// Ask for N right digits of the claim, whatever its own error
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        require_digits: Option<u32>,
        /// Save the certificate, for anyone to verify
        #[arg(long, value_name = "FILE")]
        out: Option<PathBuf>,
    },
    /// Check a saved solution or a whole branch against the equations, or prove a certificate again
    #[command(after_help = "Example:\n  blackstring verify string.json --cross-check")]
    Verify {
        /// A solution, a certificate, or the folder of a branch
        #[arg(value_name = "FILE|DIR")]
        file: PathBuf,
        /// Also solve the same point with another scheme, and compare (for D > 6, only near the uniform string)
        #[arg(long)]
        cross_check: bool,
    },
    /// Hold a table from another code, or from a paper, against what this program computes
    ///
    /// A row is one solution with two or more quantities, or has keys that say what it is about: D, k,
    /// L, point, mode or distance. A cell may be off by its own error, as in 1.2345(6), or else by one
    /// unit of its last digit. With a column N or h, only the finest grid must pass.
    #[command(after_help = "Example:\n  blackstring compare mine.csv --dim 6 --require-digits 8")]
    Compare {
        /// A table with columns such as mass, tension, GM/L^3, mu, n, TL, lambda, k_gl or Omega; - is standard input
        table: PathBuf,
        /// The dimension of spacetime, unless the table has a column D
        #[arg(long, value_name = "D", allow_negative_numbers = true)]
        dim: Option<Decimal>,
        /// The saved string or hole whose horizon the rows with a distance lie on
        #[arg(long, value_name = "FILE")]
        solution: Option<PathBuf>,
        /// The only family that a row may be of; strings may be uniform too [default: any]
        #[arg(long, value_parser = ["string", "hole", "uniform"])]
        family: Option<String>,
        /// The name of each column in turn, such as lambda,_,TL, or 2*k,2*Omega to double the cells; it overrides the header
        #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
        columns: Option<String>,
        /// Columns to leave unchecked, such as steps,seconds
        #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
        ignore: Vec<String>,
        /// Ask for N right digits of each cell that is not exact, up to N = 40, whatever its own error
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        require_digits: Option<u32>,
        /// A saved branch whose points spare solving; it may be given several times
        #[arg(long, value_name = "DIR")]
        branch: Vec<PathBuf>,
    },
    /// The metric functions A, B and C of a saved solution at given points, as CSV
    #[command(
        after_help = "Example:\n  printf 'r,z\\n1,0\\n2.5,1\\n' | blackstring eval string.json --points -"
    )]
    Eval {
        /// A saved solution
        file: PathBuf,
        /// A table with the columns r >= 1 and z, in units of r0, or r/L, r0/r and z/L. For a hole: x >= 0 and y, or x/L, r0/(r0+x) and y/L. - is standard input
        #[arg(long, value_name = "TABLE")]
        points: PathBuf,
        /// The name of each column in turn, such as r,z or _,z/L,r; it overrides the header
        #[arg(long, value_name = "NAMES", allow_hyphen_values = true)]
        columns: Option<String>,
        /// Also give Kretschmann's scalar, in units of r0^-4 or L^-4, with a bound for each row
        #[arg(long)]
        curvature: bool,
        /// Also give g_tt, g_11, g_22 and the areal radius, with their first derivatives and bounds
        #[arg(long)]
        components: bool,
        /// Also give the change of the metric in one mode, growing:N or negative:N, where 1 is the fastest
        #[arg(long, value_name = "KIND:N")]
        mode: Option<Mode>,
    },
    /// The shape of a saved solution's horizon, which is the same in any coordinates, as CSV
    ///
    /// Each row has the proper distance from the widest place, the areal radius, the length along the
    /// axis of its embedding in flat space, and Kretschmann's scalar. With --digits, the solution is
    /// refined until every number has them.
    #[command(after_help = "Example:\n  blackstring horizon string.json --points 201")]
    Horizon {
        /// A saved string or hole
        file: PathBuf,
        /// From 2 to 100000, evenly spaced in proper distance from the widest place to the waist or the pole
        #[arg(long, value_name = "N", default_value_t = 101, allow_negative_numbers = true)]
        points: u32,
    },
    /// The figures of a branch, a solution or a folder of spectra, as SVG, PDF, PNG and CSV, and a page that shows them
    #[command(after_help = "Example:\n  blackstring plot branch-5 --out figures")]
    Plot {
        /// The folder of a branch or of its spectra, or a saved solution
        #[arg(value_name = "DIR|FILE")]
        source: PathBuf,
        /// The folder of the other family: strings and holes are then drawn together
        #[arg(value_name = "DIR")]
        other: Option<PathBuf>,
        /// The folder for the figures
        #[arg(long, value_name = "DIR")]
        out: PathBuf,
    },
    /// Print a completion script for a shell
    #[command(after_help = "Example:\n  source <(blackstring completions bash)")]
    Completions {
        /// The shell
        shell: Shell,
    },
    /// Print the man page of the program, or of one command
    #[command(after_help = "Example:\n  blackstring man solve | man -l -")]
    Man {
        /// The command
        command: Option<String>,
    },
}

#[derive(Args)]
#[command(next_help_heading = "Common options")]
pub struct CommonOptions {
    /// A relative error of at most 10^-N [default: 12, or all that --precision can give]
    #[arg(long, global = true, value_name = "N", allow_negative_numbers = true)]
    pub digits: Option<u32>,
    /// auto (the cheapest that gives the digits), f64, dd or mpfr:BITS
    #[arg(long, global = true, value_name = "TYPE", default_value = "auto")]
    pub precision: String,
    /// The type that the linear iteration runs in
    #[arg(long, global = true, value_name = "TYPE", default_value = "f64", value_parser = ["f64", "working"])]
    pub linear_precision: String,
    /// The linear iteration; auto is BiCGSTAB for strings, and GMRES for holes and where BiCGSTAB stalls
    #[arg(long, global = true, value_name = "METHOD", default_value = "auto", value_parser = ["auto", "bicgstab", "gmres"])]
    pub krylov: String,
    /// ratios to the uniform string, or circle: GM/L^(D-3), n, TL, GS/L^(D-2) and lengths over L
    #[arg(long, global = true, value_name = "UNITS", default_value = "ratios", value_parser = ["ratios", "circle"])]
    pub units: String,
    /// Print one JSON object
    #[arg(long, global = true)]
    pub json: bool,
    /// Print the tables as LaTeX, and all else as its comments
    #[arg(long, global = true)]
    pub latex: bool,
    /// Print the numbers as one table of CSV, which compare reads back
    #[arg(long, global = true)]
    pub csv: bool,
    /// Round each number correctly to --digits, and print nothing that could differ between machines
    #[arg(long, global = true)]
    pub round: bool,
    /// The threads to use; the results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The most memory to use, such as 2G or 500M [default: what the machine, the cgroup and the rlimit have left]
    #[arg(long, global = true, value_name = "SIZE", allow_hyphen_values = true)]
    pub max_memory: Option<String>,
    /// Show no progress and no notes
    #[arg(long, global = true)]
    pub quiet: bool,
}

#[derive(Args)]
pub struct Dimension {
    /// The dimension of spacetime, from 5 to 24
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    pub dim: u32,
}

#[derive(Args)]
pub struct Dimensions {
    /// The dimension of spacetime, from 5 to 24, or a list such as 5,6,10 or 5..14
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    pub dim: String,
}

#[derive(Args)]
pub struct SchemeOption {
    /// The discretisation; the published one is for D = 5 and 6
    #[arg(long, default_value = "polar", value_parser = ["polar", "published"])]
    pub scheme: String,
}

#[derive(Args)]
pub struct FamilyOption {
    /// Non-uniform strings, or localized holes (D = 5 to 17, at most 50 digits)
    #[arg(long, default_value = "string", value_parser = ["string", "hole"])]
    pub family: String,
}
