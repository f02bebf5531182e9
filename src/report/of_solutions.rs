//! The reports of single solutions, and of what a few of them show.

use serde_json::json;

use super::contents::{Report, Reported, serialize_as_report};
use super::rows::Rows;
use super::table::{Column, Table};
use crate::analysis::{FirstLaw, Merger, Phases, Takeover};
use crate::continuation::{Family, Record, named};
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::run::Scheme;
use crate::solution::{Heading, Horizon, HorizonPoint};

serialize_as_report!(Merger, Phases, FirstLaw, Horizon);

impl Report {
    pub(crate) fn solution<F: Family>(&mut self, summary: &Record<F>) -> &mut Self {
        self.headline(&Heading::of::<F>(summary));
        let all = named::<F>(&summary.quantities);
        self.quantities(&all).entry(&[], &all).checks(&summary.checks.named())
    }

    /// The keys that a saved solution has beside those.
    pub(crate) fn place<F: Family>(&mut self, summary: &Record<F>) {
        let slopes = summary.slopes.as_ref().map(|slopes| self.converted(&named::<F>(slopes)));
        self.key("target", &summary.target)
            .key("slopes", slopes)
            .key("field_error", &summary.field_error);
    }
}

impl Reported for Merger {
    fn fill(&self, report: &mut Report) {
        report.headline(&self.heading()).quantities(&self.named()).checks(&self.checks.named());
        report.entry(&[("point", "merger")], &self.named());
        let Some(shared) = &self.cross_check else { return };
        let (holes, mut json) = (&shared.holes, report.heading_json(&shared.holes.heading()));
        json["quantities"] = report.listed("from the holes", &holes.named());
        json["checks"] = report.listed_checks("their checks", &holes.checks.named());
        if report.rounding.is_none() {
            json["quantity_digits"] = shared.digits.into();
            report.remark(format_args!("strings and holes share {} digits", shared.digits));
        }
        report.key("cross_check", json);
    }
}

impl Reported for Phases {
    fn fill(&self, report: &mut Report) {
        let has_strings = self.takeovers.iter().any(|takeover| takeover.string.is_some());
        let family = if has_strings { Strings::NAME } else { Holes::NAME }.into();
        let (dim, precision, krylov) = (self.dim, self.precision, Some(self.krylov));
        report.headline(&Heading { dim, scheme: Scheme::Polar, precision, krylov, family });
        for (index, point) in ["microcanonical", "canonical"].into_iter().enumerate() {
            report.entry(&[("point", point)], &self.named(index));
        }
        let (holes, mut end) =
            ([("microcanonical", &self.microcanonical), ("canonical", &self.canonical)], None);
        for ((ensemble, hole), Takeover { order, string }) in holes.into_iter().zip(&self.takeovers)
        {
            let hole = named::<Holes>(hole);
            let Some(string) = string else {
                let quantities =
                    report.listed(&format!("the hole at the {ensemble} transition"), &hole);
                report.key(
                    ensemble,
                    json!({ "order": order, "family": Holes::NAME, "quantities": quantities }),
                );
                continue;
            };
            let title = match order {
                1 => format!("the string at the {ensemble} transition, which is of first order"),
                _ => format!(
                    "the {ensemble} transition is of second order: the strings take over at their onset"
                ),
            };
            let quantities = report.listed(&title, &named::<Strings>(string));
            let merger = json!({ "quantities": report.converted(&hole) });
            report.key(ensemble, json!({ "order": order, "family": Strings::NAME, "quantities": quantities, "merger": merger }));
            end = Some(hole);
        }
        if let Some(end) = end {
            report.listed("the merger point, where those strings meet the holes", &end);
        }
        report.files(&self.files);
    }
}

impl Reported for FirstLaw {
    fn fill(&self, report: &mut Report) {
        let (&Self { dim, scheme, precision, .. }, family) = (self, Strings::NAME.into());
        report.headline(&Heading { dim, scheme, precision, krylov: Some(self.krylov), family });
        report
            .key("checks", json!({ "first_law": self.deviation }))
            .key("convergence", &self.convergence);
        let table = Table::of_values(
            "",
            self.convergence.iter().map(|grid| (grid.points, &grid.first_law)),
        );
        report.table(Table {
            columns: vec![Column::new("points", 14), Column::new("first_law", 0)],
            ..table
        });
    }
}

impl Reported for Horizon {
    fn fill(&self, report: &mut Report) {
        report.heading(&self.heading);
        let pole = self.pole.as_ref().map(|pole| report.cell("", pole));
        if let Some(pole) = &pole {
            report.key("pole", pole);
        }
        let row =
            |point: &HorizonPoint| point.named().map(|(name, of)| report.cell(name, of)).into();
        let rows = Rows::new(
            HorizonPoint::NAMES.map(String::from).into(),
            self.points.iter().map(row).collect(),
        );
        report.rows = Some(Rows {
            remark: pole.map(|pole| format!("the pole lies at y/L = {pole}")),
            ..rows
        });
    }
}
