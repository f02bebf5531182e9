//! L_GL and k_GL, against their proved enclosures.

use blackstring::certificate::certify;
use blackstring::{Decimal, Options, Precision, threshold};
use rayon::prelude::*;

fn assert_thresholds_are_proved(dim: u32) {
    let proof = certify(dim, 62).unwrap();
    let by_digits =
        [1, 3, 5, 7, 9, 10, 11, 12, 25, 50].map(|digits| Options::default().digits(digits));
    // Without a goal, rounding sets the error.
    let by_type = [Precision::F64, Precision::Dd, Precision::Mpfr(128), Precision::Mpfr(192)]
        .map(|precision| Options::default().precision(precision));
    for options in by_digits.iter().chain(&by_type) {
        let found = threshold(dim, options).unwrap();
        for (estimate, enclosure) in [(&found.l_gl, proof.l_gl()), (&found.k_gl, proof.k_gl())] {
            for end in [enclosure.lower(), enclosure.upper()] {
                let gap = estimate.value().to_rational().clone()
                    - end.parse::<Decimal>().unwrap().to_rational();
                assert!(gap.abs() * 2 <= *estimate.error().to_rational(), "D = {dim}, {options:?}");
            }
        }
    }
}

#[test]
fn the_threshold_holds_the_proved_enclosure() {
    [5, 6, 15, 43, 45, 73, 74, 98, 100].into_par_iter().for_each(assert_thresholds_are_proved);
}

#[test]
#[ignore = "takes minutes"]
fn the_threshold_holds_the_proved_enclosure_in_every_dimension() {
    (5..=100).into_par_iter().for_each(assert_thresholds_are_proved);
}
