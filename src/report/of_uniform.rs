//! The reports of what lives on the uniform string.

use blackstring_precision::Decimal;
use serde_json::json;

use super::contents::{Report, Reported, named, serialize_as_report};
use super::table::Table;
use crate::accuracy::Estimate;
use crate::continuation::DEFAULT_FAMILY;
use crate::run::{Scheme, Units};
use crate::solution::Heading;
use crate::uniform::{CriticalDimensions, DIFFERENCES, Growth, Onset, Threshold, Transition};

serialize_as_report!(Threshold, Growth, Onset, CriticalDimensions);

impl Reported for Threshold {
    fn fill(&self, report: &mut Report) {
        let Self { dim, scheme, precision, krylov, l_gl, k_gl } = self.clone();
        let family = DEFAULT_FAMILY.into();
        report.headline(&Heading { dim, scheme, precision, krylov: Some(krylov), family });
        let (one, mut all) = (Estimate::exact(1), named([("l_gl", &l_gl), ("k_gl", &k_gl)]));
        if report.units == Units::Circle {
            report.remark("l_gl and k_gl are in units of r0");
            all.extend(named(
                ["mass", "tension", "temperature", "entropy"].map(|name| (name, &one)),
            ));
        }
        report.quantities(all);
    }
}

/// A number if it is whole, and else a string, so that no reader rounds it.
fn real_dimension<'a>(report: &'a mut Report, dim: &Decimal) -> &'a mut Report {
    let whole = dim.to_rational().numer().to_u32().filter(|_| dim.to_rational().is_integer());
    report.key("dim", whole.map_or_else(|| json!(dim.to_string()), |whole| json!(whole)))
}

impl Reported for Growth {
    fn fill(&self, report: &mut Report) {
        let Self { dim, precision, krylov, .. } = self;
        real_dimension(report, dim).key("scheme", Scheme::Polar).key("precision", precision);
        report.key("krylov", krylov).key("stable", self.rate.is_none());
        report.remark(format_args!("D = {dim}, uniform string, {precision}, in units of r0"));
        let [k, rate] =
            if self.k_gl.is_some() { ["fastest_k", "fastest_rate"] } else { ["k", "growth_rate"] };
        let in_circle = self.rate_times_length().filter(|_| report.units == Units::Circle);
        let all = [
            ("k_gl", &self.k_gl),
            (k, &Some(self.k.clone())),
            (rate, &self.rate),
            ("rate_times_length", &in_circle),
        ];
        report.quantities(
            all.iter().filter_map(|(name, of)| Some((name.to_string(), of.as_ref()?))).collect(),
        );
        if self.rate.is_none() {
            report.remark("stable: k is above k_GL, so this ripple does not grow");
        }
        report.files(&self.files);
    }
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
    fn explain(&self, Transition { order, difference }: &Transition, report: &mut Report) {
        let Self { name, fixed, departures, potential, symbol, comparisons } = self;
        if let Some(case) = order.map(|order| usize::from(order != 1)) {
            let [order, departs, compares] =
                [["first", "second"], *departures, *comparisons].map(|words| words[case]);
            report.remark(format_args!("{name} ensemble: a transition of {order} order"));
            report.remark(format_args!(
                "  the branch starts {departs} the critical {fixed}, with {compares} {potential} than the uniform string"
            ));
        } else {
            report.remark(format_args!(
                "{name} ensemble: the bound leaves the order of the transition open, since D is critical"
            ));
        }
        report.remark(format_args!(
            "  at equal {fixed}, {symbol}/{symbol}_uniform = 1 + c ε⁴ + …, with c = {difference}"
        ));
    }
}

impl Reported for Onset {
    fn fill(&self, report: &mut Report) {
        let Self { dim, precision, checks, .. } = self;
        real_dimension(report, dim).key("scheme", Scheme::Series).key("precision", precision);
        report.remark(format_args!("D = {dim}, series scheme, {precision}"));
        report.key("order", 2 * self.terms.len()).quantities(self.quantities().collect());
        let [microcanonical, canonical] = [(&self.microcanonical, 0), (&self.canonical, 1)]
            .map(|(of, index)| json!({ "order": of.order, DIFFERENCES[index]: of.difference }));
        report.key(
            "transitions",
            json!({ "microcanonical": microcanonical, "canonical": canonical }),
        );
        report.key("near_zero", &self.near_zero).key("checks", checks);
        report.table(Table::of_values(
            "checks",
            [("smarr", &checks.smarr), ("first_law", &checks.first_law)],
        ));
        report.remark(
            "at fixed L, M/M_GL = 1 + mass_2 ε² + mass_4 ε⁴ + …, where ε = ln(R_max/R_min)/2",
        );
        MICROCANONICAL.explain(&self.microcanonical, report);
        CANONICAL.explain(&self.canonical, report);
        if !self.near_zero.is_empty() {
            let names = self.near_zero.join(", ");
            report.remark(format_args!(
                "too near to a zero for relative digits, so the bound is absolute: {names}"
            ));
        }
        if self.gamma.is_none() {
            report.remark("gamma is left out: it has a pole where mass_2 is zero");
        }
        report.files(&self.files);
    }
}

impl Reported for CriticalDimensions {
    fn fill(&self, report: &mut Report) {
        let Self { microcanonical, canonical, precision } = self;
        report.key("scheme", Scheme::Series).key("precision", precision);
        report.remark(format_args!("critical dimensions, series scheme, {precision}"));
        report.quantities(named([("microcanonical", microcanonical), ("canonical", canonical)]));
        report.remark("in each ensemble the transition is of first order below this D, and of second order above");
    }
}
