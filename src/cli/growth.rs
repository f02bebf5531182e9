//! `blackstring growth`.

use std::path::PathBuf;

use blackstring::{Decimal, Wave};

use super::failure::Failure;
use super::report::{Report, plain};
use super::session::Session;

/// How fast a ripple on the uniform string grows, in any real dimension, to at most 300 digits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring growth --dim 5 --k 0.5 --digits 30")]
pub struct Arguments {
    /// The dimension of spacetime: any decimal from 5 to 100
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    dim: Decimal,
    /// The wavenumber times r0, from 1e-20 [default: that of the fastest mode]
    #[arg(long, value_name = "X", allow_hyphen_values = true)]
    k: Option<Decimal>,
    /// The wavelength 2π/k over r0
    #[arg(long, value_name = "X", allow_hyphen_values = true, conflicts_with = "k")]
    length: Option<Decimal>,
    /// Draw the rate against k into this folder, and save the mode's perturbation of the metric
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let wave = self.k.map(Wave::Wavenumber).or(self.length.map(Wave::Length));
        let (dim, wave, options) = (&self.dim, wave.unwrap_or(Wave::Fastest), &session.options);
        let (found, files) = match &self.out {
            Some(out) => blackstring::plot_growth(dim, &wave, out, options)?,
            None => (blackstring::growth(dim, &wave, options)?, Vec::new()),
        };
        let mut report = Report::bare(session.converted(&found)?);
        let dim = plain(&report.json["dim"]);
        report.line(format_args!("D = {dim}, uniform string, {}, in units of r0", found.precision));
        report.section("", "/quantities");
        if found.rate.is_none() {
            report.line("stable: k is above k_GL, so this ripple does not grow");
        }
        if self.out.is_some() {
            report.files(&files);
        }
        Ok(report.finish(session))
    }
}
