//! The report of the unstable modes, of one solution or along a branch.

use serde_json::{Value, json};

use super::contents::Report;
use super::table::{Column, Table};
use crate::accuracy::Named;
use crate::analysis::{Spectrum, Stable};
use crate::continuation::DEFAULT_FAMILY;
use crate::run::Units;

const KINDS: [&str; 2] = ["negative_modes", "growth_rates"];
const EXAMINED: &str = "spherical perturbations that are even about both mirror planes";

fn verdicts(Stable { fixed_mass, fixed_temperature }: Stable) -> [&'static str; 2] {
    let word = |is_stable| if is_stable { "stable" } else { "unstable" };
    [fixed_mass, fixed_temperature].map(|verdict| verdict.map_or("marginal", word))
}

impl Report {
    /// The symbols of the two kinds of mode, with their units.
    fn mode_symbols(&self) -> [&'static str; 2] {
        if self.units == Units::Circle { ["k²L²", "ΩL"] } else { ["k²r₀²", "Ωr₀"] }
    }

    /// The name and the value of what says where on its branch a solution lies.
    fn place_of(&self, spectrum: &Spectrum) -> (&'static str, String) {
        let name = if spectrum.heading.family == DEFAULT_FAMILY { "lambda" } else { "axis_length" };
        let own = spectrum.quantities.get(name);
        let rounded = |digits| (1..=digits).rev().find_map(|digits| own?.with_digits(digits));
        (name, self.rounding.and_then(rounded).or(own.map(ToString::to_string)).unwrap_or_default())
    }

    /// Its JSON. It also gets a row for each mode in the table that `compare` reads.
    fn spectrum_json(&mut self, spectrum: &Spectrum) -> Value {
        let quantities: Named = spectrum.quantities.clone().into_iter().collect();
        let mut json = self.heading_json(&spectrum.heading);
        // The solution's own numbers have the digits of its file, and may not settle a rounding.
        if self.rounding.is_none() {
            json["quantities"] = self.converted(&quantities);
        }
        let place = self.place_of(spectrum);
        for number in 1..=spectrum.negative_modes.len().max(spectrum.growth_rates.len()).max(1) {
            let keys = [(place.0, &*place.1), ("mode", &number.to_string())];
            spectrum.mode(number).map(|mode| self.entry(&keys, &mode));
        }
        for (kind, (values, _)) in KINDS.into_iter().zip(spectrum.kinds()) {
            json[kind] = values.iter().map(|value| json!(self.cell(kind, value))).collect();
        }
        (json["unresolved"], json["stable"]) = (json!(spectrum.unresolved), json!(spectrum.stable));
        json
    }

    pub(crate) fn spectrum(&mut self, spectrum: &Spectrum) -> &mut Self {
        let json = self.headline(&spectrum.heading).spectrum_json(spectrum);
        self.keys(&json);
        let kinds = KINDS.into_iter().zip(self.mode_symbols()).zip(spectrum.kinds());
        for ((kind, symbol), (values, unresolved)) in kinds {
            let none = if values.len() + unresolved == 0 { ": none" } else { "" };
            let slow = "the turning points call for it, but it is too slow to resolve".to_owned();
            let mut all: Vec<String> =
                values.iter().map(|value| self.cell(kind, value).to_string()).collect();
            all.extend(std::iter::repeat_n(slow, unresolved));
            let title = format!("{}, as {symbol}{none}", kind.replace('_', " "));
            self.table(Table::of_values(&title, (1_u32..).zip(all)));
        }
        let [mass, temperature] = verdicts(spectrum.stable);
        self.checks(&[("gauge", &spectrum.checks.gauge)]);
        self.remark(format_args!(
            "{mass} at fixed mass, and {temperature} at fixed temperature, against {EXAMINED}"
        ))
    }

    /// The quantity `order` says where on the branch each one lies.
    pub(crate) fn spectra(&mut self, spectra: &[Spectrum], order: &str) -> &mut Self {
        let Some(Spectrum { heading, .. }) = spectra.first() else { return self };
        self.dim(heading.dim).remark(format_args!("D = {}, against {EXAMINED}", heading.dim));
        if heading.family != DEFAULT_FAMILY {
            self.key("family", &heading.family);
        }
        let mut points = Vec::new();
        for spectrum in spectra {
            let (mut json, gauge) = (self.spectrum_json(spectrum), &spectrum.checks.gauge);
            json["checks"] = json!({ "gauge": self.check("gauge", gauge) });
            points.push(json);
        }
        let fastest = format!("fastest rate {}", self.mode_symbols()[1]);
        let row = |spectrum: &Spectrum| {
            let counts = spectrum.kinds().map(|(values, unresolved)| match unresolved {
                0 => values.len().to_string(),
                _ => format!("{}+{unresolved}", values.len()),
            });
            let fastest =
                spectrum.growth_rates.first().map(|rate| self.cell(KINDS[1], rate).to_string());
            let (place, fastest) = (self.place_of(spectrum).1, fastest.unwrap_or_default());
            [&[place][..], &counts, &verdicts(spectrum.stable).map(String::from), &[fastest]]
                .concat()
        };
        let headings = [order, "negative", "growing", "fixed mass", "fixed temperature", &fastest];
        let columns = headings.map(|heading| Column::new(heading, 0)).into();
        let rows = spectra.iter().map(row).collect();
        self.table(Table { columns, rows, is_flush_left: true, ..Table::default() });
        self.remark(
            "+1 is a mode that the turning points call for, and that is too slow to resolve",
        );
        self.key("points", points)
    }
}
