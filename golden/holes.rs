//! Snapshots of the localized holes, in each number type and on either side of the greatest mass.

use blackstring::{FamilyName, HoleTarget, Options, Precision, merger, phases, solve};

use crate::support::{Ceilings, Sheet};

/// The first is laid out about its horizon, and the second about its axis.
const AXES: [&str; 2] = ["0.85", "0.1"];

/// The digits that are shown; two more are computed.
fn sheet(precision: Precision, digits: u32, ceilings: Ceilings) -> Sheet {
    let (options, mut sheet) =
        (Options::default().precision(precision).digits(digits + 2), Sheet::default());
    for (dim, axis) in [5, 6].into_iter().flat_map(|dim| AXES.map(|axis| (dim, axis))) {
        let hole = solve(dim, &HoleTarget::axis(axis).unwrap(), &options).unwrap();
        sheet.heading(format_args!("D = {dim}, {}", hole.summary().target));
        hole.quantities()
            .iter()
            .for_each(|(of, estimate)| sheet.value(of.name(), estimate, digits));
        sheet.checks(hole.checks(), ceilings);
    }
    sheet
}

#[test]
fn in_f64() {
    insta::assert_snapshot!(sheet(Precision::F64, 4, [8, 7, 7, 5, 6]));
}

#[test]
fn in_dd() {
    insta::assert_snapshot!(sheet(Precision::Dd, 12, [16, 15, 15, 12, 14]));
}

#[test]
fn in_mpfr() {
    insta::assert_snapshot!(sheet(Precision::Mpfr(128), 6, [10, 9, 9, 7, 8]));
}

#[test]
fn the_merger_point_from_the_holes() {
    let mut sheet = Sheet::default();
    sheet.merger(
        &merger(6, &Options::default().digits(12).family(FamilyName::Hole)).unwrap(),
        10,
        [14, 14, 13, 10, 12],
    );
    insta::assert_snapshot!(sheet);
}

#[test]
fn the_merger_point_in_twelve_dimensions() {
    let mut sheet = Sheet::default();
    sheet.merger(
        &merger(12, &Options::default().digits(7).family(FamilyName::Hole)).unwrap(),
        5,
        [10, 10, 10, 7, 8],
    );
    insta::assert_snapshot!(sheet);
}

#[test]
fn the_transitions_in_five_dimensions() {
    let (found, mut sheet) = (phases(5, &Options::default().digits(9)).unwrap(), Sheet::default());
    sheet.value("microcanonical", &found.microcanonical.mass, 7);
    sheet.value("canonical", &found.canonical.temperature, 7);
    insta::assert_snapshot!(sheet);
}
