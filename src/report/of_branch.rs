//! The report of a branch: its points, its turning points, and the laws that are fitted to those.

use serde_json::{Value, json};

use super::contents::{Report, Reported};
use super::table::{Column, Table};
use crate::accuracy::Estimate;
use crate::analysis::{Approach, DoubleRoot, Exponents, Oscillation, SpiralOf};
use crate::continuation::{Name, Record, Waypoints, named, specific_heat};
use crate::physics::double_cone::DOUBLE_ROOT;

impl Report {
    /// The columns of branch.csv, as the JSON of each point.
    pub(crate) fn points<F: Waypoints>(&mut self, points: &[Record<F>]) {
        let point = |point: &Record<F>| {
            let quantities = self.dim(point.dim).converted(&named::<F>(&point.quantities));
            let heat = specific_heat::<F>(point).map(|heat| self.convert("specific_heat", &heat));
            json!({ "quantities": quantities, "checks": point.checks, "specific_heat": heat })
        };
        let points: Vec<Value> = points.iter().map(point).collect();
        self.key("points", points);
    }

    /// Each point as a row of the table that `compare` reads.
    pub(crate) fn entries<F: Waypoints>(&mut self, points: &[Record<F>]) -> &mut Self {
        points.iter().fold(self, |report, point| report.entry(&[], &named::<F>(&point.quantities)))
    }

    fn exponents(&mut self, title: &str, of: &Exponents) -> &mut Self {
        self.table(Table::of_values(
            title,
            [("decay_exponent", &of.decay_exponent), ("frequency", &of.frequency)],
        ))
    }
}

fn turning_points<F: Waypoints>(spiral: &SpiralOf<F>, report: &mut Report) {
    let (place, mut rows, mut all) = (F::ORDER.name(), Vec::new(), Vec::new());
    for turn in &spiral.turning_points {
        let [value, at] =
            [turn.of, F::ORDER].map(|of| report.convert(of.name(), &turn.quantities[of]));
        rows.push(vec![report.label(turn.of.name()), value.to_string(), at.to_string()]);
        all.push(
            json!({ "of": turn.of, "quantities": report.converted(&named::<F>(&turn.quantities)) }),
        );
    }
    let last = Column { lead: format!("at {place} = "), ..Column::new(place, 0) };
    let columns = vec![Column::new("turning point of", 14), Column::new("value", 35), last];
    let title = format!("turning points: {}", rows.len());
    report.table(Table { title, columns, rows, ..Table::default() }).key("turning_points", all);
    report.key(&format!("unresolved_from_{place}"), &spiral.unresolved_from);
    if let Some(from) = &spiral.unresolved_from {
        report.remark(format_args!("from {place} = {from} on, turning points need more digits"));
    }
}

/// The law of each quantity that has one.
fn oscillations<F: Waypoints>(spiral: &SpiralOf<F>, report: &mut Report) {
    let (pinch, mut rows, mut all) = (F::PINCH.name(), Vec::new(), json!({}));
    for (name, law) in &spiral.oscillations {
        let law = report
            .circle
            .as_ref()
            .map_or(law.clone(), |circle| law.in_circle([name, pinch], circle));
        all[name] = json!(law);
        let Oscillation { limit, amplitude, phase, decay_exponent, frequency } = law;
        let parts = [limit, amplitude, phase, decay_exponent, frequency].map(|of| of.to_string());
        rows.push([report.label(name)].into_iter().chain(parts).collect());
    }
    report.key("oscillations", all);
    if !rows.is_empty() {
        let pinch = report.label(pinch);
        report.remark(format_args!(
            "X = limit + amplitude p^decay_exponent cos(frequency ln p + phase), where p = {pinch}"
        ));
        let headings = ["X", "limit", "amplitude", "phase", "decay_exponent", "frequency"];
        let columns = headings.map(|heading| Column::new(heading, 0)).into();
        report.table(Table { columns, rows, ..Table::default() });
    }
}

/// The same in D = 10.
fn double_roots<F: Waypoints>(spiral: &SpiralOf<F>, report: &mut Report) {
    let (pinch, mut rows, mut all) = (F::PINCH.name(), Vec::new(), json!({}));
    for (name, law) in &spiral.double_roots {
        let law = report
            .circle
            .as_ref()
            .map_or(law.clone(), |circle| law.in_circle([name, pinch], circle));
        all[name] = json!(law);
        let DoubleRoot { limit, a, b } = law;
        rows.push(vec![report.label(name), limit.to_string(), a.to_string(), b.to_string()]);
    }
    let pinch = report.key("double_roots", all).label(pinch);
    report.remark(format_args!("X = limit + (a ln p + b) p^4, where p = {pinch}"));
    let columns = ["X", "limit", "a", "b"].map(|heading| Column::new(heading, 0)).into();
    match rows.is_empty() {
        true => report.remark("no fit: it takes a branch that reaches p = 0.01 or so"),
        false => report.table(Table { columns, rows, ..Table::default() }),
    };
}

fn approach(found: &Approach, report: &mut Report) {
    let text = |of: &Option<Estimate>| {
        of.as_ref().map_or("too faint for these points".into(), Estimate::to_string)
    };
    let title = "the powers of the pinch by which the mass approaches the merger point";
    let rows = [("leading", text(&found.leading_exponent)), ("next", text(&found.next_exponent))];
    report.table(Table::of_values(title, rows)).key("approach", found);
    if found.leading_exponent.is_some() {
        report.table(Table::of_values(
            "double cone",
            ["slow", "fast"].into_iter().zip(&found.double_cone),
        ));
    }
}

impl<F: Waypoints> Reported for SpiralOf<F> {
    fn fill(&self, report: &mut Report) {
        if let Some(dim) = self.dim {
            report.dim(dim);
        }
        turning_points(self, report);
        match (&self.fitted, &self.predicted) {
            (Some(fit), Some(cone)) => report.exponents("fit", fit).exponents("double cone", cone),
            (None, Some(_)) => report.remark("no fit: it takes four turning points of the mass"),
            _ => report,
        };
        oscillations(
            self,
            report.key("quantities", self.fitted.as_ref().map_or(json!({}), |fit| json!(fit))),
        );
        report.key("double_cone", &self.predicted);
        if self.dim == Some(DOUBLE_ROOT) {
            double_roots(self, report);
        }
        if let Some(found) = &self.approach {
            approach(found, report);
        }
    }
}
