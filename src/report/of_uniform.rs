//! The reports of what lives on the uniform string.

use blackstring_precision::Decimal;
use serde_json::json;

use super::contents::{Report, Reported, serialize_as_report};
use crate::accuracy::{Estimate, Named, whole_number};
use crate::continuation::DEFAULT_FAMILY;
use crate::physics::names::DIFFERENCES;
use crate::run::{Scheme, Units};
use crate::solution::Heading;
use crate::uniform::{CriticalDimensions, Growth, Onset, Threshold, Transition, Wave};

serialize_as_report!(Threshold, Growth, Onset, CriticalDimensions);

impl Reported for Threshold {
    fn fill(&self, report: &mut Report) {
        let Self { dim, scheme, precision, krylov, .. } = self.clone();
        let family = DEFAULT_FAMILY.into();
        report.headline(&Heading { dim, scheme, precision, krylov: Some(krylov), family });
        let mut all = self.quantities();
        if report.units == Units::Circle {
            report.remark("l_gl and k_gl are in units of r0");
            let ratios = ["mass", "tension", "temperature", "entropy"];
            all.extend(ratios.map(|name| (name.into(), Estimate::exact(1))));
        }
        report.quantities(&all).entry(&[], &all);
    }
}

/// A number if it is whole, and else a string, so that no reader rounds it.
fn real_dimension<'a>(report: &'a mut Report, dim: &Decimal) -> &'a mut Report {
    let whole = whole_number(dim.to_rational());
    report.key("dim", whole.map_or_else(|| json!(dim.to_string()), |whole| json!(whole)))
}

impl Reported for Growth {
    fn fill(&self, report: &mut Report) {
        let Self { dim, precision, krylov, .. } = self;
        let method = json!({ "scheme": Scheme::Polar, "precision": precision, "krylov": krylov });
        let line = format!("D = {dim}, uniform string, in units of r0");
        real_dimension(report, dim)
            .method(method, line, precision)
            .key("stable", self.rate.is_none());
        let (mut all, in_circle) = (self.quantities(), report.units == Units::Circle);
        let with_length = |of: Option<Estimate>| {
            of.filter(|_| in_circle).map(|of| ("rate_times_length".into(), of))
        };
        report.quantities(
            &all.iter().cloned().chain(with_length(self.rate_times_length())).collect(),
        );
        // In a table, a ripple that does not grow has the rate 0, and one that was given is a key.
        all.extend(self.rate.is_none().then(|| ("growth_rate".into(), Estimate::exact(0))));
        let (name, key) = match &self.wave {
            Wave::Wavenumber(k) => ("k", k.to_string()),
            Wave::Length(length) => ("length", length.to_string()),
            _ => ("", String::new()),
        };
        if name.is_empty() {
            report.entry(&[], &all);
        } else {
            all.retain(|(own, _)| own != name);
            all.extend(with_length(self.rate_times_length().or(Some(Estimate::exact(0)))));
            report.entry(&[(name, &key)], &all);
        }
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
        let difference = report.cell("", difference);
        report.remark(format_args!(
            "  at equal {fixed}, {symbol}/{symbol}_uniform = 1 + c ε⁴ + …, with c = {difference}"
        ));
    }
}

impl Reported for Onset {
    fn fill(&self, report: &mut Report) {
        let Self { dim, precision, checks, .. } = self;
        let method = json!({ "scheme": Scheme::Series, "precision": precision });
        real_dimension(report, dim).method(
            method,
            format_args!("D = {dim}"),
            format_args!("series scheme, {precision}"),
        );
        let all: Named = self.quantities().map(|(name, of)| (name, of.clone())).collect();
        report.key("order", 2 * self.terms.len()).quantities(&all).entry(&[], &all);
        let [microcanonical, canonical] = [(&self.microcanonical, 0), (&self.canonical, 1)]
            .map(|(of, index)| json!({ "order": of.order, DIFFERENCES[index]: report.cell("", &of.difference) }));
        report.key(
            "transitions",
            json!({ "microcanonical": microcanonical, "canonical": canonical }),
        );
        report.key("near_zero", &self.near_zero);
        report.checks(&[("smarr", &checks.smarr), ("first_law", &checks.first_law)]);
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
        let method = json!({ "scheme": Scheme::Series, "precision": precision });
        report.method(method, "critical dimensions", format_args!("series scheme, {precision}"));
        let all: Named = vec![
            ("microcanonical".into(), microcanonical.clone()),
            ("canonical".into(), canonical.clone()),
        ];
        report.quantities(&all);
        for (point, of) in all {
            report.entry(&[("point", &point)], &vec![("critical_dimension".into(), of)]);
        }
        report.remark("in each ensemble the transition is of first order below this D, and of second order above");
    }
}
