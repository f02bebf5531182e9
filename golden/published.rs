//! Snapshots of the published scheme, in each number type.

use blackstring::{Options, Precision, Scheme, Target, solve, threshold};

use crate::support::{Ceilings, Sheet};

/// The digits of L_GL and of the quantities that are shown; two more are computed.
fn sheet(precision: Precision, [of_length, digits]: [u32; 2], ceilings: Ceilings) -> Sheet {
    let options = |digits: u32| {
        Options::default().scheme(Scheme::Published).precision(precision).digits(digits + 2)
    };
    let mut sheet = Sheet::default();
    for dim in [5, 6] {
        sheet.heading(format_args!("D = {dim}"));
        sheet.value("l_gl", &threshold(dim, &options(of_length)).unwrap().l_gl, of_length);
        let solution = solve(dim, &Target::beta_c("0.5").unwrap(), &options(digits)).unwrap();
        sheet.solution(&solution, digits, ceilings);
    }
    sheet
}

#[test]
fn in_f64() {
    insta::assert_snapshot!(sheet(Precision::F64, [8, 5], [10, 8, 8, 5, 7]));
}

#[test]
fn in_dd() {
    insta::assert_snapshot!(sheet(Precision::Dd, [22, 12], [17, 15, 15, 12, 14]));
}

#[test]
fn in_mpfr() {
    insta::assert_snapshot!(sheet(Precision::Mpfr(192), [40, 8], [13, 11, 11, 8, 10]));
}
