//! Snapshots of the growth rate of the uniform string, in each number type.

use blackstring::{Options, Precision, Wave, growth};

use crate::support::Sheet;

/// Shows `digits`, and computes three more.
fn sheet(dims: &[&str], precision: Precision, digits: u32) -> Sheet {
    let (options, mut sheet) =
        (Options::default().precision(precision).digits(digits + 3), Sheet::default());
    for dim in dims {
        let of = |wave| growth(&dim.parse().unwrap(), &wave, &options).unwrap();
        let fastest = of(Wave::Fastest);
        sheet.heading(format_args!("D = {dim}"));
        sheet.value("k_gl", &fastest.k_gl.unwrap(), digits);
        sheet.value("fastest_k", &fastest.k, digits);
        sheet.value("fastest_rate", &fastest.rate.unwrap(), digits);
        for k in ["1e-20", "0.001", "0.5"] {
            let rate = of(Wave::Wavenumber(k.parse().unwrap())).rate.unwrap();
            sheet.value(&format!("k = {k}"), &rate, digits);
        }
    }
    sheet
}

#[test]
fn in_each_type() {
    insta::assert_snapshot!("f64", sheet(&["5", "13.5", "100"], Precision::F64, 6));
    insta::assert_snapshot!("dd", sheet(&["5", "6", "10", "14"], Precision::Dd, 20));
    insta::assert_snapshot!("mpfr", sheet(&["5"], Precision::Mpfr(256), 50));
}
