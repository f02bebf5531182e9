//! The options that all commands share.

use blackstring::Scheme;
use clap::{Args, ValueEnum};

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
    #[arg(long, global = true, value_name = "TYPE", default_value = "f64")]
    pub linear_precision: LinearPrecisionName,
    /// The linear iteration; auto is BiCGSTAB for strings, and GMRES for holes and where BiCGSTAB stalls
    #[arg(long, global = true, value_name = "METHOD", default_value = "auto")]
    pub krylov: KrylovName,
    /// ratios to the uniform string, or circle: GM/L^(D-3), n, TL, GS/L^(D-2) and lengths over L
    #[arg(long, global = true, value_name = "UNITS", default_value = "ratios")]
    pub units: UnitsName,
    /// Print one JSON object
    #[arg(long, global = true)]
    pub json: bool,
    /// Print the tables as LaTeX, and all else as its comments
    #[arg(long, global = true)]
    pub latex: bool,
    /// The threads to use; the results do not depend on it [default: all cores]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// The most memory to use, such as 2G or 500M [default: what the machine, the cgroup and the rlimit have left]
    #[arg(long, global = true, value_name = "SIZE", value_parser = size, allow_hyphen_values = true)]
    pub max_memory: Option<u64>,
    /// Show no progress and no notes
    #[arg(long, global = true)]
    pub quiet: bool,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LinearPrecisionName {
    F64,
    Working,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum KrylovName {
    Auto,
    Bicgstab,
    Gmres,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum UnitsName {
    Ratios,
    Circle,
}

#[derive(Args)]
pub struct SchemeOption {
    /// The discretisation; the published one is for D = 5 and 6
    #[arg(long, default_value = "polar")]
    scheme: SchemeName,
}

#[derive(Clone, Copy, ValueEnum)]
enum SchemeName {
    Polar,
    Published,
}

impl SchemeOption {
    pub fn get(&self) -> Scheme {
        match self.scheme {
            SchemeName::Polar => Scheme::Polar,
            SchemeName::Published => Scheme::Published,
        }
    }
}

#[derive(Args)]
pub struct FamilyOption {
    /// Non-uniform strings, or localized holes (D = 5 to 15, at most 50 digits)
    #[arg(long, default_value = "string")]
    family: FamilyName,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum FamilyName {
    String,
    Hole,
}

impl FamilyOption {
    pub fn get(&self) -> FamilyName {
        self.family
    }
}

/// Bytes, from a number and a unit that is a power of 1024.
fn size(text: &str) -> Result<u64, &'static str> {
    let upper = text.trim().to_ascii_uppercase();
    let (number, unit) =
        upper.split_at(upper.find(|c: char| c.is_ascii_alphabetic()).unwrap_or(upper.len()));
    let is_spelling = |prefix: &&str| {
        unit.strip_prefix(prefix).is_some_and(|rest| ["", "B", "IB"].contains(&rest))
    };
    let power = ["", "K", "M", "G", "T"].iter().position(is_spelling);
    match (number.trim_end().parse::<f64>(), power) {
        (Ok(number), Some(power)) if number > 0.0 => {
            Ok((number * 1024_f64.powi(power as i32)) as u64)
        }
        _ => Err("expected a positive size such as 2G or 500M"),
    }
}

#[cfg(test)]
mod tests {
    use super::size;

    #[test]
    fn sizes_take_the_usual_spellings_and_nothing_else() {
        for (text, bytes) in [
            ("2G", 2 << 30),
            ("500m", 500 << 20),
            ("1.5 GiB", 3 << 29),
            ("64KB", 1 << 16),
            ("9", 9),
        ] {
            assert_eq!(size(text), Ok(bytes), "{text}");
        }
        for text in ["", "G", "0", "-1G", "2X", "1e9", "inf", "1,5G"] {
            assert!(size(text).is_err(), "{text}");
        }
    }
}
