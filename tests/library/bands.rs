//! The odd modes, and those of other periods.

use std::f64::consts::{PI, TAU};

use blackstring::{Band, Error, Estimate, HoleTarget, Options, Spectrum, Target, solve, threshold};

fn options(digits: u32, phases: &str) -> Options {
    Options::default().digits(digits).with("bloch", phases).unwrap()
}

fn of_string(dim: u32, lambda: &str, options: &Options) -> Spectrum {
    let string = solve(dim, &Target::lambda(lambda).unwrap(), options).unwrap();
    string.modes(options).unwrap_or_else(|cause| panic!("D = {dim}, lambda = {lambda}: {cause}"))
}

fn of_hole(dim: u32, target: &HoleTarget, options: &Options) -> Spectrum {
    solve(dim, target, options)
        .unwrap()
        .modes(options)
        .unwrap_or_else(|cause| panic!("D = {dim}, {target}: {cause}"))
}

fn pairs<'a>(one: &'a Band, other: &'a Band) -> impl Iterator<Item = (&'a Estimate, &'a Estimate)> {
    assert_eq!(
        [one.negative_modes.len(), one.growth_rates.len()],
        [other.negative_modes.len(), other.growth_rates.len()]
    );
    one.negative_modes
        .iter()
        .zip(&other.negative_modes)
        .chain(one.growth_rates.iter().zip(&other.growth_rates))
}

/// The bands of the uniform string come from `growth`, which shares nothing with the operator.
fn meet_the_uniform_string(dim: u32, digits: u32, phases: &str) {
    let [near, uniform] =
        ["1e-10", "0"].map(|lambda| of_string(dim, lambda, &options(digits, phases)));
    for (near, uniform) in near.bands.iter().zip(&uniform.bands) {
        assert!(near.growth_rates.len() == 2 && near.digits() >= f64::from(digits));
        for (one, other) in pairs(near, uniform) {
            let gap =
                (one.value().to_rational().clone() / other.value().to_rational() - 1_u32).to_f64();
            println!("D = {dim}, at {}: {one} is off by {gap:.1e}", near.bloch);
            assert!(gap.abs() < 0.1_f64.powi(digits as i32));
        }
    }
}

#[test]
fn beside_the_uniform_string_the_bands_are_its_ripples() {
    meet_the_uniform_string(5, 5, "0.3");
}

#[test]
#[ignore = "takes minutes"]
fn they_are_so_to_eighteen_digits() {
    meet_the_uniform_string(5, 18, "0.1,0.4");
}

#[test]
#[ignore = "takes minutes"]
fn small_holes_attract_like_point_masses() {
    // The ratio of the areas of the two unit spheres, and Σ (1 - cos jπ)/j^(D-1).
    for (dim, areas, sum, masses) in [
        (5, PI / 2.0, PI.powi(4) / 48.0, [0.2, 0.1]),
        (7, 3.0 * PI / 8.0, PI.powi(6) / 480.0, [0.2, 0.1]),
    ] {
        let (d, length) =
            (f64::from(dim - 3), threshold(dim, &Options::default()).unwrap().l_gl.to_f64());
        let gaps = masses.map(|mass: f64| {
            let strength = mass * length * d / ((d + 1.0) * areas);
            let newton = d * (d + 1.0) * strength * sum / length.powf(d + 2.0);
            let found =
                of_hole(dim, &HoleTarget::mass(&mass.to_string()).unwrap(), &options(6, "0.5"));
            found.bands[0].growth_rates[0].to_f64().powi(2) / newton - 1.0
        });
        println!("D = {dim}: {gaps:?}");
        // (r_h/L)^(D-3) is in proportion to the mass.
        assert!(gaps[1].abs() < 0.1 && (gaps[0] / gaps[1] / 2.0 - 1.0).abs() < 0.1);
    }
}

#[test]
#[ignore = "takes minutes"]
fn the_bands_join_the_even_modes_as_the_phase_falls() {
    let options = options(8, "0.01,0.02");
    for found in
        [of_string(5, "10", &options), of_hole(6, &HoleTarget::axis("0.1").unwrap(), &options)]
    {
        let fastest =
            |negative: &[Estimate], rates: &[Estimate]| [negative[0].to_f64(), rates[0].to_f64()];
        let even = fastest(&found.negative_modes, &found.growth_rates);
        let [near, far] = [0, 1]
            .map(|at| fastest(&found.bands[at].negative_modes, &found.bands[at].growth_rates));
        println!("{even:?}, {near:?}, {far:?}");
        for kind in 0..2 {
            // The gap goes with q², or with a lower power of q where gravity reaches far.
            let [near, far] = [near, far].map(|of| (of[kind] / even[kind] - 1.0).abs());
            assert!(
                near < (TAU * 0.01).powi(2) * 3.0 && near <= far / 3.0 + 1e-8,
                "{near:e}, {far:e}"
            );
        }
    }
}

#[test]
#[ignore = "a sweep of minutes"]
fn no_error_passes_half_its_bound() {
    let (mut random, mut all) = (fastrand::Rng::with_seed(2), Vec::new());
    for (index, dim) in [5, 5, 6, 7, 8, 10, 12, 14].into_iter().enumerate() {
        let (asked, phase) = (
            random.u32(2..=if dim < 8 { 8 } else { 4 }),
            format!("{:.2}", 0.05 + 0.45 * random.f64()),
        );
        let place = format!("{:.2e}", 10f64.powf(-0.2 - random.f64()));
        let [rough, fine] = [asked, asked + 4].map(|asked| match index % 2 {
            0 => of_hole(dim, &HoleTarget::axis(&place).unwrap(), &options(asked, &phase)),
            _ => of_string(
                dim,
                &format!("{:.3}", 0.1 / place.parse::<f64>().unwrap()),
                &options(asked, &phase),
            ),
        });
        let share = |(rough, fine): (&Estimate, &Estimate)| {
            ((rough.value().to_rational().clone() - fine.value().to_rational()).abs()
                / rough.error().to_rational())
            .to_f64()
        };
        let worst = pairs(&rough.bands[0], &fine.bands[0])
            .map(share)
            .inspect(|share| all.push(*share))
            .fold(0.0, f64::max);
        println!(
            "D = {dim}, hole: {}, {place}, at {phase}, {asked} digits: {worst:.2}",
            index % 2 == 0
        );
    }
    assert!(all.len() > 20 && all.iter().all(|share| *share <= 0.5));
}

#[test]
#[ignore = "takes minutes"]
fn the_band_of_a_soft_waist_tends_to_a_limit() {
    let [thick, thin, thinnest] = ["3.5", "30", "1e4"].map(|lambda| {
        of_string(11, lambda, &options(2, "0.5")).bands[0].negative_modes[1].to_f64()
    });
    // The waist's share of this k² falls about as R_min/R_max does, from 1/8 to 1/61.
    let fall = (thick - thinnest) / (thin - thinnest);
    assert!((4.0..9.0).contains(&fall), "{thick}, {thin} and {thinnest}");
}

#[test]
fn the_limits_are_refused_at_once() {
    for (dim, lambda, digits, phases, cause) in [
        (5, "1", 4, "0.6", "from 0.01 to 0.5"),
        (5, "1", 4, "0.1,0.005", "from 0.01 to 0.5"),
        (5, "1", 21, "0.1", "from 1 to 20"),
        (5, "2e4", 4, "0.1", "at most 1e4"),
        (5, "1e-4", 4, "0.5", "two bands cross"),
        (16, "0", 4, "0.1", "from 5 to 15"),
    ] {
        let string =
            solve(dim, &Target::lambda(lambda).unwrap(), &Options::default().digits(3)).unwrap();
        let error = string.modes(&options(digits, phases)).unwrap_err();
        assert!(
            matches!(error, Error::OutOfRange { .. }) && error.to_string().contains(cause),
            "{error}"
        );
    }
}
