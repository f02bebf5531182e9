//! Solutions of a given mass, temperature, entropy or tension.

use std::sync::{Arc, Mutex};

use blackstring::{
    Error, Hole, HoleQuantity, HoleTarget, Holes, Place, Precision, Quantity, Result, Solution,
    Strings, Target, phases, solve,
};
use rayon::prelude::*;

use super::support::{Tally, digits, share};

fn at(dim: u32, quantity: Quantity, value: &str, count: u32) -> Result<Solution> {
    solve(dim, Place::with_value(quantity, value.parse().unwrap()), &digits(count))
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
        (7, Quantity::Entropy, "1.5", 20),
        (9, Quantity::Tension, "0.7", 8),
    ]);
}

#[test]
fn a_value_that_no_string_has_is_refused_with_the_range() {
    for (quantity, value, range) in [
        (Quantity::Mass, "1.73497", "from 1 to about 1.73496"),
        (Quantity::Temperature, "1.0001", "from about 0.65758 to 1"),
        (Quantity::Mass, "-1", "above 0"),
        (Quantity::RMin, "2", "mass, temperature, entropy or tension"),
    ] {
        let error = at(5, quantity, value, 3).unwrap_err();
        assert!(error.is_bad_input() && error.to_string().contains(range), "{error}");
    }
    assert_eq!(at(5, Quantity::Mass, "1.0", 3).unwrap().quantities().lambda.to_f64(), 0.0);
}

/// The result of a call, and its notes.
fn noted<T>(count: u32, call: impl FnOnce(&blackstring::Options) -> T) -> (T, String) {
    let notes = Arc::new(Mutex::new(String::new()));
    let heard = notes.clone();
    let found = call(&digits(count).on_note(move |note| heard.lock().unwrap().push_str(note)));
    (found, notes.lock().unwrap().clone())
}

#[test]
fn later_crossings_are_found_in_their_order_and_hold_their_bounds() {
    let mut tally = Tally::default();
    // The mass turns at λ = 4.05, 22.2 and 115.
    let truth = solve(5, &Target::lambda("60").unwrap(), &digits(14)).unwrap();
    let found = solve(
        5,
        Place::<Strings>::with_value(Quantity::Mass, truth.quantities().mass.value().clone())
            .crossing(3),
        &digits(5),
    )
    .unwrap();
    found
        .quantities()
        .iter()
        .for_each(|(of, own)| tally.add(share(own, &truth.quantities()[of]), of.name()));
    for (axis, quantity, crossing) in [
        ("0.9", HoleQuantity::Temperature, 1),
        ("0.2", HoleQuantity::Entropy, 2),
        ("0.99", HoleQuantity::Tension, 1),
    ] {
        let truth = solve(6, &HoleTarget::axis(axis).unwrap(), &digits(10)).unwrap();
        let found = solve(
            6,
            Place::<Holes>::with_value(quantity, truth.quantities()[quantity].value().clone())
                .crossing(crossing),
            &digits(4),
        )
        .unwrap();
        Hole::from_json(&found.to_json()).unwrap();
        found
            .quantities()
            .iter()
            .for_each(|(of, own)| tally.add(share(own, &truth.quantities()[of]), of.name()));
    }
    tally.judge("later crossings");
}

#[test]
fn a_note_counts_the_solutions_as_the_turning_points_do() {
    // Those of the mass in D = 5 lie at 1.677193282429 plus 5.8e-2, -5.0e-3, 4.4e-4, -3.9e-5, 3.4e-6 and so on.
    for (mass, count) in [
        ("1.5", 1),
        ("1.7", 2),
        ("1.675", 3),
        ("1.6775", 4),
        ("1.6771933", 8),
        ("1.677193282429", 12),
    ] {
        let at = |crossing| {
            noted(3, |options| {
                solve(5, Place::<Strings>::named("mass", mass).unwrap().crossing(crossing), options)
            })
        };
        let (first, note) = at(1);
        assert!(
            first.is_ok()
                && if count == 1 {
                    note.is_empty()
                } else {
                    note.starts_with(&format!("{count} strings"))
                },
            "{mass}: {note}"
        );
        assert!(at(count + 1).0.is_err_and(|error| error.is_bad_input()), "{mass}");
        assert!(count > 8 || at(count).0.is_ok(), "{mass}");
    }
    let (hole, note) =
        noted(3, |options| solve(5, &HoleTarget::mass("1.62110747543").unwrap(), options));
    assert!(hole.is_ok() && note.starts_with("3 holes"), "{note}");
}

#[test]
fn no_string_is_denied_for_lying_deep_or_for_few_digits() {
    assert!(at(10, Quantity::Mass, "1.855496026", 3).is_ok());
    let refusal = at(13, Quantity::Mass, "1.2", 4).unwrap_err();
    assert!(
        refusal.is_bad_input() && refusal.to_string().contains("from about 0.65849 to about 1.0"),
        "{refusal}"
    );
}

#[test]
#[ignore = "takes a minute"]
fn a_string_that_differs_from_the_merger_point_in_its_thirteenth_digit_is_found() {
    assert!(
        at(10, Quantity::Mass, "1.855496026785", 12).unwrap().quantities().beta_c.to_f64() > 1e-13
    );
}

#[test]
fn a_type_that_is_too_narrow_is_named_and_no_turning_point_is_blamed() {
    let narrow = blackstring::Options::default().precision(Precision::F64);
    assert!(phases(9, &narrow).unwrap().canonical.mass.digits() >= 3.0);
    assert!(phases(9, &narrow.digits(12)).unwrap_err().to_string().contains("f64 is too narrow"));
}

#[test]
fn a_mass_as_the_target_of_a_file_names_the_first_hole() {
    // Past the greatest mass, and past the least after it.
    for axis in ["0.5", "0.06"] {
        let hole = solve(5, &HoleTarget::axis(axis).unwrap(), &digits(3)).unwrap();
        let mut file: serde_json::Value = serde_json::from_str(&hole.to_json()).unwrap();
        file["target"] = serde_json::json!({ "mass": file["quantities"]["mass"]["value"] });
        assert!(matches!(Hole::from_json(&file.to_string()), Err(Error::FalseClaim(_))), "{axis}");
    }
}
