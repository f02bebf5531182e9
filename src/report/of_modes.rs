//! The report of the unstable modes, of one solution or along a branch.

use serde_json::{Value, json};

use super::contents::Report;
use super::table::{Column, Table};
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

    fn in_units(&mut self, spectrum: &Spectrum) -> Spectrum {
        let mut spectrum = spectrum.clone();
        for (name, of) in &mut spectrum.quantities {
            *of = self.convert(name, of);
        }
        let all = [&mut spectrum.negative_modes, &mut spectrum.growth_rates];
        for (kind, modes) in KINDS.into_iter().zip(all) {
            modes.iter_mut().for_each(|mode| *mode = self.convert(kind, mode));
        }
        spectrum
    }

    pub(crate) fn spectrum(&mut self, spectrum: &Spectrum) -> &mut Self {
        let spectrum = self.headline(&spectrum.heading).in_units(spectrum);
        self.keys(&spectrum);
        let kinds = KINDS.into_iter().zip(self.mode_symbols()).zip(spectrum.kinds());
        for ((kind, symbol), (values, unresolved)) in kinds {
            let none = if values.len() + unresolved == 0 { ": none" } else { "" };
            let slow = "the turning points call for it, but it is too slow to resolve".to_owned();
            let all =
                values.iter().map(ToString::to_string).chain(std::iter::repeat_n(slow, unresolved));
            let title = format!("{}, as {symbol}{none}", kind.replace('_', " "));
            self.table(Table::of_values(&title, (1_u32..).zip(all)));
        }
        let [mass, temperature] = verdicts(spectrum.stable);
        self.table(Table::of_values("checks", [("gauge", &spectrum.checks.gauge)]));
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
        let spectra: Vec<Spectrum> =
            spectra.iter().map(|spectrum| self.in_units(spectrum)).collect();
        let row = |spectrum: &Spectrum| {
            let counts = spectrum.kinds().map(|(values, unresolved)| match unresolved {
                0 => values.len().to_string(),
                _ => format!("{}+{unresolved}", values.len()),
            });
            let [place, fastest] = [spectrum.quantities.get(order), spectrum.growth_rates.first()]
                .map(|of| of.map(ToString::to_string).unwrap_or_default());
            [&[place][..], &counts, &verdicts(spectrum.stable).map(String::from), &[fastest]]
                .concat()
        };
        let fastest = format!("fastest rate {}", self.mode_symbols()[1]);
        let headings = [order, "negative", "growing", "fixed mass", "fixed temperature", &fastest];
        let columns = headings.map(|heading| Column::new(heading, 0)).into();
        let rows = spectra.iter().map(row).collect();
        self.table(Table { columns, rows, is_flush_left: true, ..Table::default() });
        self.remark(
            "+1 is a mode that the turning points call for, and that is too slow to resolve",
        );
        self.key("points", spectra.iter().map(|spectrum| json!(spectrum)).collect::<Value>())
    }
}
