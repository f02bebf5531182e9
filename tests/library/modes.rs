//! The unstable modes of strings and holes.

use blackstring::{
    Error, Estimate, HoleTarget, Options, Quantity, Reported, Saved, Scheme, Spectrum, Target,
    Wave, growth, modes, onset, solve, threshold,
};
use serde_json::{Value, json};

fn digits(digits: u32) -> Options {
    Options::default().digits(digits)
}

fn of_string(dim: u32, beta_c: impl ToString, asked: u32) -> Spectrum {
    let string = solve(dim, &Target::beta_c(&beta_c.to_string()).unwrap(), &digits(asked)).unwrap();
    string
        .modes(&digits(asked))
        .unwrap_or_else(|cause| panic!("D = {dim}, {}: {cause}", beta_c.to_string()))
}

fn of_hole(dim: u32, axis: impl ToString, asked: u32) -> Spectrum {
    let hole = solve(dim, &HoleTarget::axis(&axis.to_string()).unwrap(), &digits(asked)).unwrap();
    hole.modes(&digits(asked))
        .unwrap_or_else(|cause| panic!("D = {dim}, {}: {cause}", axis.to_string()))
}

/// The negative and the growing modes, with those that are unresolved.
fn counts(of: &Spectrum) -> [usize; 2] {
    [
        of.negative_modes.len() + of.unresolved.negative_modes,
        of.growth_rates.len() + of.unresolved.growth_rates,
    ]
}

#[test]
fn a_small_hole_has_the_negative_mode_of_schwarzschild() {
    let gap = |mass: &str| {
        let hole = solve(5, &HoleTarget::mass(mass).unwrap(), &digits(7)).unwrap();
        let found = hole.modes(&digits(7)).unwrap();
        assert_eq!((counts(&found), found.stable.fixed_mass), ([1, 0], Some(true)));
        // In D = 5, κ = 1/r_h, and the uniform string has κ = 1/2.
        let k =
            found.negative_modes[0].to_f64().sqrt() * 2.0 / hole.quantities().temperature.to_f64();
        k / threshold(6, &digits(10)).unwrap().k_gl.to_f64() - 1.0
    };
    let [small, smaller] = ["0.01", "0.001"].map(gap);
    assert!(small.abs() < 1e-3 && smaller.abs() < small.abs() / 8.0, "{small:e}, {smaller:e}");
}

#[test]
fn a_new_mode_vanishes_where_its_quantity_turns() {
    let branch = blackstring::branch(5, &Target::lambda("12").unwrap(), &digits(8)).unwrap();
    let points: Vec<_> = branch.map(|point| point.unwrap().summary().clone()).collect();
    let turns = blackstring::Spiral::of(&points).turning_points;
    for (quantity, before, after) in
        [(Quantity::Mass, [2, 1], [2, 2]), (Quantity::Temperature, [2, 2], [3, 2])]
    {
        let turn =
            turns.iter().find(|turn| turn.of == quantity).unwrap().quantities.beta_c.to_f64();
        let at = |step: f64| of_string(5, format!("{:.9}", turn - step * 1e-3), 4);
        let slowest = |step| {
            let found = at(step);
            assert_eq!(counts(&found), after);
            let all =
                if quantity == Quantity::Mass { found.growth_rates } else { found.negative_modes };
            all.last().unwrap().to_f64()
        };
        if quantity == Quantity::Mass {
            let [first, second, third] = [1.0, 2.0, 3.0].map(slowest);
            assert!(
                (3.0 * (first - second) + third).abs() < 0.01 * first,
                "{first}, {second}, {third}"
            );
        } else {
            // In D = 5 the neutral mode falls only like 1/x, so k² goes like the square of the distance.
            let [near, far] = [0.1, 1.0].map(slowest);
            assert!(near < 0.02 * far, "{near}, {far}");
        }
        assert_eq!(counts(&at(-1.0)), before);
    }
}

#[test]
fn the_hole_at_position_zero_is_counted_by_its_own_place() {
    let (folder, end) = (tempfile::tempdir().unwrap(), HoleTarget::axis("0.3").unwrap());
    let branch =
        blackstring::branch(6, &end, &digits(6).out(folder.path())).unwrap().into_folder().unwrap();
    let zero = HoleTarget::Position("0.000".parse().unwrap());
    let index = branch.points().iter().position(|point| point.target == zero).unwrap();
    assert_eq!(counts(&branch.solution(index).unwrap().modes(&digits(2)).unwrap()), [1, 0]);
}

#[test]
fn a_mode_that_is_too_slow_has_a_bound_and_the_uniform_string_needs_no_search() {
    let found = of_string(5, "0.999999999", 4);
    assert_eq!(
        (counts(&found), found.growth_rates.len(), found.unresolved.below),
        ([2, 1], 0, Some(1e-6))
    );
    let uniform = of_string(13, 1, 6);
    let k_gl = threshold(13, &digits(12)).unwrap().k_gl.to_f64();
    assert!((uniform.negative_modes[0].to_f64() - k_gl * k_gl).abs() < 1e-6);
    assert_eq!((uniform.stable.fixed_mass, uniform.stable.fixed_temperature), (None, Some(false)));
}

fn at_lambda(dim: u32, lambda: &str, options: &Options) -> Spectrum {
    let string = solve(dim, &Target::lambda(lambda).unwrap(), options).unwrap();
    string.modes(options).unwrap_or_else(|cause| panic!("D = {dim}, lambda = {lambda}: {cause}"))
}

#[test]
fn a_mode_in_a_thin_layer_on_the_horizon_is_refined() {
    // Its series ask for far more points across the horizon than along it.
    let found = at_lambda(11, "0.02", &digits(6));
    assert!((found.negative_modes[0].to_f64() - 6.266_9).abs() < 1e-4 && counts(&found) == [2, 1]);
}

/// The rate at `lambda` over Landau's Ω₂ε², less 1. Ω₂ = -2 k_GL Ω'(k_GL) mass_2/(D - 4).
fn gap_to_landau(dim: u32, lambda: &str, asked: u32) -> f64 {
    let k_gl = threshold(dim, &digits(12)).unwrap().k_gl.to_f64();
    let beside = Wave::Wavenumber((k_gl * (1.0 - 1e-7)).to_string().parse().unwrap());
    let slope = growth(&dim.into(), &beside, &digits(6)).unwrap().rate.unwrap().to_f64() / 1e-7;
    let factor = 2.0 * slope * onset(&dim.into(), 2, &digits(8)).unwrap().terms[0].mass.to_f64()
        / f64::from(dim - 4);
    let epsilon = (2.0 * lambda.parse::<f64>().unwrap()).ln_1p() / 2.0;
    at_lambda(dim, lambda, &digits(asked)).growth_rates[0].to_f64() / (factor * epsilon * epsilon)
        - 1.0
}

#[test]
fn a_slow_rate_is_near_the_law_of_landau() {
    let gap = gap_to_landau(5, "0.04", 3);
    assert!(gap.abs() < 0.01, "{gap}");
}

#[test]
#[ignore = "a sweep of minutes"]
fn the_slow_rates_tend_to_the_law_of_landau() {
    for dim in [5, 11, 13] {
        let [far, near] = ["0.02", "0.005"].map(|lambda| gap_to_landau(dim, lambda, 6));
        println!("D = {dim}: {far:.3e} and {near:.3e}");
        // The next term is smaller by ε².
        assert!((far / near / 15.5 - 1.0).abs() < 0.1);
    }
}

#[test]
#[ignore = "a sweep of minutes"]
fn the_bounds_of_slow_modes_hold() {
    for (dim, lambda, asked) in
        [(5, "0.002", 3), (5, "4.06", 6), (6, "0.01", 8), (11, "3", 3), (13, "0.05", 2)]
    {
        let [rough, fine] = [asked, asked + 4].map(|asked| at_lambda(dim, lambda, &digits(asked)));
        let worst = shares(&rough, &fine).fold(0.0, f64::max);
        println!(
            "D = {dim}, lambda = {lambda}: {worst:.2}, down to {}",
            fine.growth_rates.last().unwrap()
        );
        assert!(worst <= 0.5);
    }
}

#[test]
fn a_rough_file_or_one_of_the_published_scheme_is_refined_first() {
    let (target, fine) = (Target::beta_c("0.5").unwrap(), of_string(6, 0.5, 11));
    for options in [digits(3), digits(6).scheme(Scheme::Published)] {
        let found = solve(6, &target, &options).unwrap().modes(&digits(8)).unwrap();
        assert!(found.digits() >= 8.0 && shares(&found, &fine).all(|share| share <= 0.5));
    }
}

#[test]
fn the_limits_and_the_memory_are_refused_at_once() {
    let string = |lambda| solve(5, &Target::lambda(lambda).unwrap(), &digits(3)).unwrap();
    let hole = solve(5, &HoleTarget::axis("9e-9").unwrap(), &digits(3)).unwrap();
    for found in
        [string("2e12").modes(&digits(5)), hole.modes(&digits(5)), string("1").modes(&digits(31))]
    {
        assert!(matches!(found, Err(Error::OutOfRange { .. })));
    }
    let found = string("1").modes(&digits(30).max_memory(150 << 20));
    assert!(matches!(found, Err(Error::OutOfMemory { midway: false, .. })), "{found:?}");
}

/// Each error of `rough`, over its bound.
fn shares<'a>(rough: &'a Spectrum, fine: &'a Spectrum) -> impl Iterator<Item = f64> + 'a {
    assert_eq!(counts(rough), counts(fine));
    let share = |(rough, fine): (&Estimate, &Estimate)| {
        let gap = (rough.value().to_rational().clone() - fine.value().to_rational()).abs();
        (gap / rough.error().to_rational()).to_f64()
    };
    let negative = rough.negative_modes.iter().zip(&fine.negative_modes);
    negative.chain(rough.growth_rates.iter().zip(&fine.growth_rates)).map(share)
}

#[test]
#[ignore = "a sweep of minutes"]
fn no_error_passes_half_its_bound() {
    let (mut random, mut all) = (fastrand::Rng::with_seed(1), Vec::new());
    for (dim, is_hole) in (5..=15).map(|dim| (dim, false)).chain((5..=15).map(|dim| (dim, true))) {
        let (asked, depth) =
            (random.u32(2..=if dim < 8 { 14 } else { 8 }), 0.1 + 2.5 * random.f64());
        let place = format!("{:.2e}", 10f64.powf(-depth));
        let at = |asked| {
            if is_hole { of_hole(dim, &place, asked) } else { of_string(dim, &place, asked) }
        };
        let (rough, fine) = (at(asked), at(asked + 5));
        let worst = shares(&rough, &fine).inspect(|share| all.push(*share)).fold(0.0, f64::max);
        println!(
            "D = {dim}, hole: {is_hole}, {place}, {asked} digits, {:?}: {worst:.2}",
            counts(&rough)
        );
    }
    assert!(all.len() > 30 && all.iter().all(|share| *share <= 0.5));
}

/// Holds the counts at each point against the turning points that the folder itself shows, which
/// `modes` does not use. `step` is what each of them adds.
fn counts_follow_turning_points(dim: u32, is_hole: bool, end: &str, step: isize) {
    let (folder, options) = (tempfile::tempdir().unwrap(), digits(16));
    let (family, place) = if is_hole { ("hole", "axis") } else { ("string", "lambda") };
    let options = options.out(folder.path()).with("family", family).unwrap();
    let saved = Saved::branch(dim, [place, end], &options).unwrap();
    let report = saved.report(&options).unwrap().json().unwrap();
    let pinch = |of: &Value| {
        let estimate = &of["quantities"][if is_hole { "axis_length" } else { "r_min" }];
        estimate["value"].as_str().unwrap().parse::<f64>().unwrap()
    };
    let points = modes(&saved, &digits(2)).unwrap().spectra;
    // The first string is the uniform one, whose newest modes are neutral.
    let points = &points[usize::from(!is_hole)..];
    for point in points {
        for (kind, quantity) in ["temperature", "mass"].into_iter().enumerate() {
            let turns = report["turning_points"].as_array().unwrap().iter();
            let turns =
                turns.filter(|turn| turn["of"] == quantity && pinch(turn) > pinch(&json!(point)));
            let expected = counts(&points[0])[kind] as isize + step * turns.count() as isize;
            assert_eq!(counts(point)[kind] as isize, expected, "D = {dim}, {}", json!(point));
        }
    }
    let mut all: Vec<_> = points.iter().map(counts).collect();
    all.dedup();
    let slow = points.iter().map(|of| of.unresolved.negative_modes + of.unresolved.growth_rates);
    println!(
        "D = {dim}, hole: {is_hole}, {} points, {} unresolved: {all:?}",
        points.len(),
        slow.sum::<usize>()
    );
}

#[test]
#[ignore = "a sweep of minutes"]
fn the_counts_are_right_along_the_spirals() {
    for (dim, is_hole, end) in
        [(5, false, "340"), (6, false, "202"), (5, true, "0.01"), (6, true, "0.01")]
    {
        counts_follow_turning_points(dim, is_hole, end, 1);
    }
}

#[test]
#[ignore = "a sweep of minutes"]
fn the_counts_are_right_in_many_dimensions() {
    for (dim, end, step) in [(10, "20", 1), (12, "5", -1), (14, "5", -1)] {
        counts_follow_turning_points(dim, false, end, step);
    }
}

#[test]
#[ignore = "a sweep of hours"]
fn every_point_of_every_branch_has_its_spectrum() {
    for (dim, [family, place, end]) in (5..=15)
        .flat_map(|dim| [["string", "lambda", "100"], ["hole", "axis", "0.01"]].map(|of| (dim, of)))
    {
        let folder = tempfile::tempdir().unwrap();
        let saved = Saved::branch(
            dim,
            [place, end],
            &digits(12).out(folder.path()).with("family", family).unwrap(),
        )
        .unwrap();
        let spectra = modes(&saved, &digits(2))
            .unwrap_or_else(|cause| panic!("D = {dim}, {family}: {cause}"))
            .spectra;
        let mut all: Vec<_> = spectra.iter().map(counts).collect();
        all.dedup();
        println!("D = {dim}, {family}, {} points: {all:?}", spectra.len());
        assert!(spectra.iter().all(|of| of.bands.is_empty()), "there is an odd mode");
    }
}
