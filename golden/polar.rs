//! Snapshots of the polar scheme, in each number type.

use blackstring::{Options, Precision, Target, solve, threshold};

use crate::support::{Ceilings, Sheet};

/// From beside the uniform string to past the paper's λ = 340.
const BETA_C: [&str; 4] = ["0.99", "0.5", "0.01", "1e-6"];

/// The digits of L_GL and of the quantities that are shown; two more are computed.
fn sheet(
    dim: u32,
    precision: Precision,
    [of_length, digits]: [u32; 2],
    ceilings: Ceilings,
) -> Sheet {
    let options = |digits: u32| Options::default().precision(precision).digits(digits + 2);
    let mut sheet = Sheet::default();
    sheet.value("l_gl", &threshold(dim, &options(of_length)).unwrap().l_gl, of_length);
    for beta_c in BETA_C {
        let solution = solve(dim, &Target::beta_c(beta_c).unwrap(), &options(digits)).unwrap();
        sheet.solution(&solution, digits, ceilings);
    }
    sheet
}

#[test]
fn in_f64() {
    insta::assert_snapshot!("d5_f64", sheet(5, Precision::F64, [8, 5], [9, 8, 8, 7, 7]));
    insta::assert_snapshot!("d6_f64", sheet(6, Precision::F64, [8, 5], [9, 8, 8, 7, 7]));
}

#[test]
fn in_dd() {
    insta::assert_snapshot!("d5_dd", sheet(5, Precision::Dd, [22, 18], [23, 21, 21, 19, 20]));
    insta::assert_snapshot!("d6_dd", sheet(6, Precision::Dd, [22, 18], [23, 21, 21, 19, 20]));
}

#[test]
fn in_mpfr() {
    insta::assert_snapshot!(
        "d5_mpfr",
        sheet(5, Precision::Mpfr(192), [48, 10], [15, 14, 14, 12, 13])
    );
    insta::assert_snapshot!(
        "d6_mpfr",
        sheet(6, Precision::Mpfr(192), [48, 10], [15, 14, 14, 12, 13])
    );
}

#[test]
fn past_the_digits_of_dd() {
    let solution =
        solve(5, &Target::beta_c("0.5").unwrap(), &Options::default().digits(34)).unwrap();
    let mut sheet = Sheet::default();
    sheet.solution(&solution, 32, [36, 35, 35, 31, 34]);
    insta::assert_snapshot!(sheet);
}

#[test]
fn above_the_critical_dimensions() {
    let mut sheet = Sheet::default();
    for (dim, beta_c) in [(12, "1e-4"), (13, "0.5"), (14, "0.05"), (15, "1e-3")] {
        sheet.heading(format_args!("D = {dim}"));
        let found = solve(dim, &Target::beta_c(beta_c).unwrap(), &Options::default().digits(10));
        sheet.solution(&found.unwrap(), 8, [12, 11, 11, 8, 10]);
    }
    insta::assert_snapshot!(sheet);
}
