//! Strings of a given mass or temperature.

use blackstring::{Quantity, Result, Solution, Target, solve, solve_where};
use rayon::prelude::*;

use crate::support::{Tally, digits, share};

fn at(dim: u32, quantity: Quantity, value: &str, count: u32) -> Result<Solution> {
    solve_where(dim, quantity, &value.parse().unwrap(), None, &digits(count))
}

/// Each request is for the value that the string of a known λ has, and must find that string.
fn sweep(requests: &[(u32, Quantity, &str, u32)]) {
    let tally = |&(dim, quantity, lambda, count): &(u32, Quantity, &str, u32)| {
        let more = 8 - 2 * lambda.parse::<f64>().unwrap().log10().min(0.0) as i32;
        let truth =
            solve(dim, &Target::lambda(lambda).unwrap(), &digits(count + more as u32)).unwrap();
        let value = truth.quantities()[quantity].value().to_string();
        let (label, mut tally) =
            (format!("{quantity:?} at λ = {lambda}, D = {dim}"), Tally::default());
        let found =
            at(dim, quantity, &value, count).unwrap_or_else(|error| panic!("{label}: {error}"));
        let loaded = Solution::from_json(&found.to_json()).unwrap();
        assert!(found.digits() >= f64::from(count));
        loaded.verify(&digits(count)).unwrap_or_else(|error| panic!("{label}: {error}"));
        for (of, estimate) in found.quantities().iter() {
            tally.add(share(estimate, &truth.quantities()[of]), format!("{of:?} for {label}"));
        }
        tally
    };
    let tallies: Vec<_> = requests.par_iter().with_max_len(1).map(tally).collect();
    tallies.into_iter().collect::<Tally>().judge("strings of a given mass or temperature");
}

#[test]
fn a_short_sweep() {
    sweep(&[
        (5, Quantity::Mass, "3.9", 4),
        (6, Quantity::Temperature, "0.4", 5),
        (7, Quantity::Mass, "1e-7", 4),
    ]);
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep() {
    use Quantity::{Mass, Temperature};
    sweep(&[
        (5, Temperature, "1e-7", 8),
        (5, Mass, "0.02", 12),
        (6, Mass, "0.12", 9),
        (8, Temperature, "1", 7),
        (10, Mass, "0.8", 6),
        (12, Mass, "0.1", 4),
        // Both first move the other way, and come back through 1.
        (12, Temperature, "2", 4),
        (13, Mass, "2", 3),
        (15, Mass, "0.3", 3),
        (14, Temperature, "0.01", 4),
    ]);
}

#[test]
fn a_value_that_no_string_has_is_refused_with_the_range() {
    for (quantity, value, range) in [
        (Quantity::Mass, "1.73497", "from 1 to about 1.73496"),
        (Quantity::Temperature, "1.0001", "from about 0.65758 to 1"),
        (Quantity::Mass, "-1", "above 0"),
        (Quantity::Entropy, "2", "mass or temperature"),
    ] {
        let error = at(5, quantity, value, 3).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(range), "{error}");
    }
    assert_eq!(at(5, Quantity::Mass, "1.0", 3).unwrap().quantities().lambda.to_f64(), 0.0);
}
