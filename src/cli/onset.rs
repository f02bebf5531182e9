//! `blackstring onset`.

use std::path::PathBuf;

use blackstring::{Decimal, Onset, Transition};

use super::failure::Failure;
use super::report::Report;
use super::session::Session;

/// The series of the branch beside the uniform string, in any real dimension, to at most 100 digits
#[derive(clap::Args)]
#[command(after_help = "Example:\n  blackstring onset --dim 13.5 --order 4 --digits 30")]
pub struct Arguments {
    /// The dimension of spacetime: any decimal from 5 to 100
    #[arg(long, value_name = "D", allow_negative_numbers = true, required_unless_present = "out")]
    dim: Option<Decimal>,
    /// The highest power of ε = ln(R_max/R_min)/2: an even number from 2 to 20
    #[arg(long, value_name = "N", default_value_t = 2, allow_negative_numbers = true)]
    order: u32,
    /// Draw the coefficients against D into this folder
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
}

/// The words for one ensemble.
struct Ensemble {
    name: &'static str,
    /// What is held fixed, and how the branch departs in it at a first-order transition and at a
    /// second-order one.
    fixed: &'static str,
    departures: [&'static str; 2],
    /// The potential, its symbol, and how it compares with the uniform string's in the two cases.
    potential: &'static str,
    symbol: &'static str,
    comparisons: [&'static str; 2],
}

const MICROCANONICAL: Ensemble = Ensemble {
    name: "microcanonical",
    fixed: "mass",
    departures: ["above", "below"],
    potential: "entropy",
    symbol: "S",
    comparisons: ["less", "more"],
};
const CANONICAL: Ensemble = Ensemble {
    name: "canonical",
    fixed: "temperature",
    departures: ["below", "above"],
    potential: "free energy",
    symbol: "F",
    comparisons: ["more", "less"],
};

impl Ensemble {
    fn explain(&self, transition: &Transition, report: &mut Report) {
        let Self { name, fixed, departures, potential, symbol, comparisons } = self;
        match transition.order.map(|order| usize::from(order != 1)) {
            Some(case) => {
                report.line(format_args!("{name} ensemble: a transition of {} order", ["first", "second"][case]));
                report.line(format_args!(
                    "  the branch starts {} the critical {fixed}, with {} {potential} than the uniform string",
                    departures[case], comparisons[case]
                ))
            }
            None => report.line(format_args!(
                "{name} ensemble: the bound leaves the order of the transition open, since D is critical"
            )),
        }
        .line(format_args!("  at equal {fixed}, {symbol}/{symbol}_uniform = 1 + c ε⁴ + …, with c = {}", transition.difference));
    }
}

fn report(onset: &Onset, json: serde_json::Value) -> Report {
    let mut report = Report::of(json);
    report.line("at fixed L, M/M_GL = 1 + mass_2 ε² + mass_4 ε⁴ + …, where ε = ln(R_max/R_min)/2");
    MICROCANONICAL.explain(&onset.microcanonical, &mut report);
    CANONICAL.explain(&onset.canonical, &mut report);
    if !onset.near_zero.is_empty() {
        let names = onset.near_zero.join(", ");
        report.line(format_args!(
            "too near to a zero for relative digits, so the bound is absolute: {names}"
        ));
    }
    if onset.gamma.is_none() {
        report.line("gamma is left out: it has a pole where mass_2 is zero");
    }
    report
}

impl Arguments {
    pub fn run(self, session: &Session) -> Result<String, Failure> {
        let (order, options) = (self.order, &session.options);
        if let Some(out) = &self.out {
            blackstring::require_room_for_onset(out)?;
        }
        let found = self.dim.map(|dim| blackstring::onset(&dim, order, options)).transpose()?;
        let mut report = match &found {
            Some(found) => report(found, session.converted(found)?),
            None => Report::default(),
        };
        if let Some(out) = self.out {
            report.files(&blackstring::plot_onset(order, out, options)?);
        }
        Ok(report.finish(session))
    }
}
