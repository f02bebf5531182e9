//! Snapshots of the unstable modes of each family.

use blackstring::{HoleTarget, Options, Spectrum, Target, solve};

use crate::support::Sheet;

fn sheet(found: &Spectrum) -> Sheet {
    let mut sheet = Sheet::default();
    found.negative_modes.iter().for_each(|mode| sheet.value("negative mode", mode, 8));
    found.growth_rates.iter().for_each(|rate| sheet.value("growth rate", rate, 8));
    sheet.ceiling("gauge", &found.checks.gauge, 11);
    sheet
}

#[test]
fn of_a_string_and_of_a_hole() {
    let options = Options::default().digits(11);
    let string = solve(6, &Target::beta_c("0.003").unwrap(), &options).unwrap();
    insta::assert_snapshot!("string", sheet(&string.modes(&options).unwrap()));
    let hole = solve(5, &HoleTarget::axis("0.2").unwrap(), &options).unwrap();
    insta::assert_snapshot!("hole", sheet(&hole.modes(&options).unwrap()));
}

#[test]
fn a_band_of_each_family() {
    let options = |bloch| Options::default().digits(8).with("bloch", bloch).unwrap();
    let string =
        solve(5, &Target::beta_c("0.5").unwrap(), &options("0.5")).unwrap().modes(&options("0.5"));
    let hole = solve(6, &HoleTarget::axis("0.6").unwrap(), &options("0.25"))
        .unwrap()
        .modes(&options("0.25"));
    let mut sheet = Sheet::default();
    for (name, found) in [("string", string), ("hole", hole)] {
        let band = found.unwrap().bands.remove(0);
        sheet.heading(format_args!("{name}, at {}", band.bloch));
        band.negative_modes.iter().for_each(|mode| sheet.value("negative mode", mode, 6));
        band.growth_rates.iter().for_each(|rate| sheet.value("growth rate", rate, 6));
        sheet.ceiling("gauge", &band.checks.gauge, 8);
    }
    insta::assert_snapshot!("bands", sheet);
}
