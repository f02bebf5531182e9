//! The report of the unstable modes, of one solution or along a branch.

use serde_json::{Value, json};

use super::contents::Report;
use super::table::{Column, Table};
use crate::accuracy::{Estimate, Named, Residual};
use crate::analysis::{Band, Kinds, Mode, Spectrum, Stable, Unresolved, numbered};
use crate::continuation::DEFAULT_FAMILY;
use crate::run::Units;

const KINDS: [&str; 2] = ["negative_modes", "growth_rates"];
const EXAMINED: &str = "all spherical perturbations that fit on the circle";

fn verdicts(Stable { fixed_mass, fixed_temperature }: Stable) -> [&'static str; 2] {
    let word = |is_stable| if is_stable { "stable" } else { "unstable" };
    [fixed_mass, fixed_temperature].map(|verdict| verdict.map_or("marginal", word))
}

/// The number of each kind, with those that are too slow after a plus.
fn counts(kinds: Kinds<'_>) -> [String; 2] {
    kinds.map(|(values, unresolved)| match unresolved {
        0 => values.len().to_string(),
        _ => format!("{}+{unresolved}", values.len()),
    })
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

    /// Says which mode `eval` gives, and returns the same in words.
    pub(crate) fn mode(&mut self, mode: Mode, eigenvalue: &Estimate) -> String {
        let kind = usize::from(matches!(mode, Mode::Growing(_)));
        let (value, symbol) = (self.convert(KINDS[kind], eigenvalue), self.mode_symbols()[kind]);
        self.key("mode", json!({ "name": mode.to_string(), "eigenvalue": value }));
        format!("the mode {mode} has {symbol} = {value}")
    }

    /// With its bound in the units of the report, rounded up to one digit.
    fn unresolved(&self, of: Unresolved) -> Unresolved {
        let in_circle = |below: f64| match &self.circle {
            Some(circle) => Residual::new(&(below * circle.factor(KINDS[1]).to_f64()))
                .to_string()
                .parse()
                .unwrap_or(f64::MAX),
            None => below,
        };
        Unresolved { below: of.below.map(in_circle), ..of }
    }

    /// Puts some modes into `json`. With `keys`, each also gets a row in the table that `compare` reads.
    fn add_modes(
        &mut self,
        json: &mut Value,
        (kinds, unresolved): (Kinds<'_>, Unresolved),
        keys: &[(&str, &str)],
    ) {
        let count = if keys.is_empty() { 0 } else { kinds[0].0.len().max(kinds[1].0.len()).max(1) };
        for number in 1..=count {
            let own = number.to_string();
            numbered(kinds, number)
                .map(|mode| self.entry(&[keys, &[("mode", &own)]].concat(), &mode));
        }
        for (kind, (values, _)) in KINDS.into_iter().zip(kinds) {
            json[kind] = values.iter().map(|value| json!(self.cell(kind, value))).collect();
        }
        json["unresolved"] = json!(self.unresolved(unresolved));
    }

    fn band_json(&mut self, band: &Band, place: (&str, &str)) -> Value {
        let bloch = band.bloch.to_string();
        let mut json = json!({ "bloch": bloch });
        self.add_modes(&mut json, (band.kinds(), self.of_band(band)), &[place, ("bloch", &bloch)]);
        json["checks"] = json!({ "gauge": self.check("gauge", &band.checks.gauge) });
        json
    }

    /// The bound of a band comes from the rounding errors of its search, so a rounded report has none.
    fn of_band(&self, band: &Band) -> Unresolved {
        Unresolved {
            below: band.unresolved.below.filter(|_| self.rounding.is_none()),
            ..band.unresolved
        }
    }

    /// Its JSON. If it has bands, they take the place of its even modes in the table.
    fn spectrum_json(&mut self, spectrum: &Spectrum) -> Value {
        let quantities: Named = spectrum.quantities.clone().into_iter().collect();
        let mut json = self.heading_json(&spectrum.heading);
        // The solution's own numbers have the digits of its file, and may not settle a rounding.
        if self.rounding.is_none() {
            json["quantities"] = self.converted(&quantities);
        }
        let (name, place) = self.place_of(spectrum);
        let keys = Vec::from_iter(spectrum.bands.is_empty().then_some((name, &*place)));
        self.add_modes(&mut json, (spectrum.kinds(), spectrum.unresolved), &keys);
        json["stable"] = json!(spectrum.stable);
        if !spectrum.bands.is_empty() {
            json["bands"] =
                spectrum.bands.iter().map(|band| self.band_json(band, (name, &place))).collect();
        }
        json
    }

    /// A list of each kind. `which` says of what they are.
    fn list_modes(&mut self, kinds: Kinds<'_>, unresolved: Unresolved, which: &str) {
        let (below, symbols) = (self.unresolved(unresolved).below, self.mode_symbols());
        for (index, (values, unresolved)) in kinds.into_iter().enumerate() {
            let none = if values.len() + unresolved == 0 { ": none" } else { "" };
            let bound = below
                .map(|below| format!(": {} is below {below:e}", symbols[index].replace('²', "")));
            let slow = format!("too slow to resolve{}", bound.unwrap_or_default());
            let mut all: Vec<String> =
                values.iter().map(|value| self.cell(KINDS[index], value).to_string()).collect();
            all.extend(std::iter::repeat_n(slow, unresolved));
            let title =
                format!("{}{which}, as {}{none}", KINDS[index].replace('_', " "), symbols[index]);
            self.table(Table::of_values(&title, (1_u32..).zip(all)));
        }
    }

    pub(crate) fn spectrum(&mut self, spectrum: &Spectrum) -> &mut Self {
        let json = self.headline(&spectrum.heading).spectrum_json(spectrum);
        self.keys(&json).list_modes(spectrum.kinds(), spectrum.unresolved, "");
        for band in &spectrum.bands {
            self.list_modes(
                band.kinds(),
                self.of_band(band),
                &format!(" at qL/2π = {}", band.bloch),
            );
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
        let mut bands = Vec::new();
        let row = |spectrum: &Spectrum| {
            let fastest = |report: &mut Self, rates: &[Estimate]| {
                rates
                    .first()
                    .map(|rate| report.cell(KINDS[1], rate).to_string())
                    .unwrap_or_default()
            };
            let mut row = vec![self.place_of(spectrum).1];
            row.extend(
                counts(spectrum.kinds())
                    .into_iter()
                    .chain(verdicts(spectrum.stable).map(String::from)),
            );
            row.push(fastest(self, &spectrum.growth_rates));
            for band in &spectrum.bands {
                let keys = [row[0].clone(), band.bloch.to_string()];
                bands.push(
                    [&keys[..], &counts(band.kinds()), &[fastest(self, &band.growth_rates)]]
                        .concat(),
                );
            }
            row
        };
        let rows = spectra.iter().map(row).collect();
        let table = |headings: &[&str], rows| {
            let columns = headings.iter().map(|heading| Column::new(heading, 0)).collect();
            Table { columns, rows, is_flush_left: true, ..Table::default() }
        };
        self.table(table(
            &[order, "negative", "growing", "fixed mass", "fixed temperature", &fastest],
            rows,
        ));
        if !bands.is_empty() {
            self.table(table(&[order, "qL/2π", "negative", "growing", &fastest], bands));
        }
        self.remark("+1 is a mode that the count calls for, and that is too slow to resolve");
        self.key("points", points)
    }
}
