//! Snapshots of the series about the uniform string, in each number type.

use blackstring::{Options, Precision, Target, critical_dimensions, onset, solve};

use crate::support::Sheet;

/// Shows `digits`, and computes three more.
fn sheet(dims: &[&str], order: u32, precision: Precision, digits: u32) -> Sheet {
    let options = Options::default().precision(precision).digits(digits + 3);
    let mut sheet = Sheet::default();
    for dim in dims {
        let found = onset(&dim.parse().unwrap(), order, &options).unwrap();
        let orders = [&found.microcanonical, &found.canonical].map(|of| of.order.unwrap());
        sheet.heading(format_args!("D = {dim}, transitions of the orders {orders:?}"));
        found.quantities().for_each(|(name, estimate)| sheet.value(&name, estimate, digits));
        sheet.value("entropy gap", &found.microcanonical.difference, digits);
        sheet.value("free energy gap", &found.canonical.difference, digits);
        sheet.ceiling("smarr", &found.checks.smarr, digits + 3);
        sheet.ceiling("first_law", &found.checks.first_law, digits + 3);
    }
    sheet
}

#[test]
fn in_each_type() {
    insta::assert_snapshot!("f64", sheet(&["5", "6", "13.5", "100"], 4, Precision::F64, 5));
    insta::assert_snapshot!("dd", sheet(&["5", "13.5"], 6, Precision::Dd, 18));
    insta::assert_snapshot!("mpfr", sheet(&["7.25"], 2, Precision::Mpfr(192), 36));
}

#[test]
fn to_the_highest_order() {
    insta::assert_snapshot!(sheet(&["6"], 20, Precision::F64, 3));
}

#[test]
fn the_critical_dimensions() {
    let (found, mut sheet) =
        (critical_dimensions(&Options::default().digits(24)).unwrap(), Sheet::default());
    sheet.value("microcanonical", &found.microcanonical, 22);
    sheet.value("canonical", &found.canonical, 22);
    insta::assert_snapshot!(sheet);
}

#[test]
fn beside_the_uniform_string() {
    let mut sheet = Sheet::default();
    for target in [Target::lambda("1e-40"), Target::beta_c("0.999998"), Target::lambda("0.002")] {
        let solution = solve(7, &target.unwrap(), &Options::default().digits(16)).unwrap();
        sheet.solution(&solution, 14, [16, 16, 16, 12, 15]);
        sheet.value("slope of lambda", &solution.summary().slopes.as_ref().unwrap().lambda, 12);
    }
    insta::assert_snapshot!(sheet);
}
