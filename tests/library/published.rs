//! The scheme of arXiv:1607.03099, held against the polar scheme and the paper's own figures.
//!
//! Every solution here is reached from the scheme's own linear mode.

use blackstring::{
    Decimal, Error, Options, Place, Precision, Scheme, Solution, Target, branch, solve, threshold,
};
use serde_json::{Value, json};

fn published() -> Options {
    Options::default().scheme(Scheme::Published)
}

fn beta_c(text: &str) -> Target {
    Target::beta_c(text).unwrap()
}

/// Points from inside the thinnest waist to past the last finite node.
fn survey(dim: u32) -> Vec<[Decimal; 2]> {
    let waist = threshold(dim, &Options::default()).unwrap().l_gl.to_f64() / 2.0;
    let near = (0..30).map(|step| 0.6_f64.powi(step)).map(|w| [1.0 + w * w, waist - 1.3 * w]);
    let far = (0..30).map(|step| [1.6_f64.powi(step), 0.37 * f64::from(step)]);
    near.chain(far).map(|point| point.map(|x| format!("{x:e}").parse().unwrap())).collect()
}

/// Holds the bounds of quantities and fields against the polar scheme at more digits.
fn assert_honest(found: &Solution, digits: u32) {
    let (dim, target) = (found.summary().dim, &found.summary().target);
    let polar = solve(dim, target, &Options::default().digits(digits + 4)).unwrap();
    assert_eq!(found.summary().scheme, Scheme::Published);
    assert!(found.digits() >= f64::from(digits));
    for (quantity, estimate) in found.quantities().iter() {
        assert!(estimate.agrees_with(&polar.quantities()[quantity]), "{quantity:?} at {target}");
    }
    let points = survey(dim);
    let [own, other] = [found, &polar].map(|solution| solution.evaluate(&points).unwrap());
    for ((own, other), point) in own.iter().zip(&other).zip(&points) {
        assert!((0..3).all(|field| own[field].agrees_with(&other[field])), "{point:?} at {target}");
    }
}

#[test]
fn the_linear_problem_gives_the_threshold_in_each_type() {
    for dim in [5, 6] {
        let polar = threshold(dim, &Options::default().digits(50)).unwrap();
        for (precision, digits) in
            [(Precision::F64, 10), (Precision::Dd, 24), (Precision::Mpfr(192), 40)]
        {
            let found = threshold(dim, &published().precision(precision).digits(digits)).unwrap();
            assert!(found.l_gl.digits() >= f64::from(digits));
            assert!(found.l_gl.agrees_with(&polar.l_gl), "D = {dim} in {precision}");
        }
    }
}

/// The paper has a residue and a Smarr residual of 1e-13 there, and a constraint of 1e-8.
fn assert_beats_the_paper(dim: u32, lambda: &str, digits: u32) {
    let found = solve(dim, &Target::lambda(lambda).unwrap(), &published().digits(digits)).unwrap();
    let checks = found.checks();
    assert!(checks.residue.is_below(13) && checks.smarr.is_below(13), "{checks:?}");
    assert!(checks.constraint.is_below(8), "{checks:?}");
    assert_honest(&found, digits);
}

#[test]
fn the_schemes_agree_to_14_digits_at_the_papers_limit_in_five_dimensions() {
    assert_beats_the_paper(5, "340", 14);
}

#[test]
fn the_schemes_agree_to_18_digits_at_the_papers_limit_in_six_dimensions() {
    assert_beats_the_paper(6, "202", 18);
}

#[test]
fn it_goes_on_to_lambda_2000() {
    for dim in [5, 6] {
        let options = published().precision(Precision::Dd).digits(5);
        assert_honest(&solve(dim, &Target::lambda("2000").unwrap(), &options).unwrap(), 5);
    }
}

#[test]
fn bounds_hold_at_random_points() {
    let mut random = fastrand::Rng::with_seed(3099);
    for dim in [5, 6, 5, 6, 5, 6] {
        let b0 = 10_f64.powf(3.5 * random.f64() - 3.0);
        let (target, digits) = (beta_c(&format!("{:.5e}", (-2.0 * b0).exp())), random.u32(2..=6));
        assert_honest(&solve(dim, &target, &published().digits(digits)).unwrap(), digits);
    }
}

#[test]
fn a_branch_starts_at_the_uniform_string() {
    let points = branch(6, &Target::lambda("0.15").unwrap(), &published().digits(3)).unwrap();
    let points: Vec<Solution> = points.collect::<Result<_, _>>().unwrap();
    let masses: Vec<f64> = points.iter().map(|point| point.quantities().mass.to_f64()).collect();
    assert!(masses.len() > 2 && masses[0] == 1.0 && masses.is_sorted());
    assert_honest(&points[points.len() - 1], 3);
}

#[test]
fn a_saved_solution_verifies_and_seeds_another_but_not_once_it_is_damaged() {
    let (folder, quiet) = (tempfile::tempdir().unwrap(), Options::default());
    for dim in [5, 6] {
        let path = folder.path().join(format!("{dim}.json"));
        solve(dim, &beta_c("0.4"), &published().digits(5)).unwrap().save(&path).unwrap();
        let loaded = Solution::load(&path).unwrap();
        loaded.verify(&quiet).unwrap();
        let agreement = loaded.cross_check(&quiet).unwrap();
        assert!(agreement.quantity_digits >= 5 && agreement.field_digits >= 5);
        assert_honest(
            &solve(dim, Place::from(&beta_c("0.3")).starting_from(&loaded), &published().digits(4))
                .unwrap(),
            4,
        );

        let text = std::fs::read_to_string(&path).unwrap();
        let damaged = |pointer: &str, value: Value| {
            let mut file: Value = serde_json::from_str(&text).unwrap();
            *file.pointer_mut(pointer).unwrap() = value;
            std::fs::write(&path, file.to_string()).unwrap();
            Solution::load(&path)
        };
        // B₀ of the first far patch.
        let wrong = damaged("/series/7/coefficients/3/0", json!("0.01")).unwrap();
        assert!(wrong.verify(&quiet).is_err());
        for (pointer, value, complaint) in [
            ("/layout/dim", json!(11 - dim), "another dimension"),
            ("/layout/dim", json!(7), "5 and 6"),
            ("/layout/xi_h", json!(0.5), "fit together"),
            ("/layout/kappa", json!(0), "fit together"),
            ("/layout/layers", json!([]), "fit together"),
            ("/layout/far/1/xi", json!(0.45), "fit together"),
            ("/layout/trapezoid/0", json!(1), "too few points"),
            ("/layout/far/0/points/1", json!(4), "u = 0"),
        ] {
            let error = damaged(pointer, value).map(drop).unwrap_err();
            assert!(error.is_bad_input() && error.to_string().contains(complaint), "{error}");
        }
    }
}

#[test]
fn what_is_out_of_reach_points_to_the_polar_scheme() {
    assert!(threshold(7, &published()).unwrap_err().is_bad_input());
    assert!(solve(7, &beta_c("0.5"), &published()).unwrap_err().is_bad_input());
    for (target, digits) in [("1e-11", 4), ("0.5", 80), ("1e-10", 30)] {
        let error = solve(5, &beta_c(target), &published().digits(digits)).map(drop).unwrap_err();
        assert!(
            matches!(&error, Error::OutOfReach(why) if why.contains("polar scheme")),
            "{error}"
        );
    }
}
