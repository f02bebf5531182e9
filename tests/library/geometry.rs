//! The horizon's shape and the metric's components, against what they must add up to.

use blackstring::{
    Components, Estimate, Exact, HoleTarget, Horizon, Options, Points, Target, Unit, solve,
};

fn digits(digits: u32) -> Options {
    Options::default().digits(digits)
}

fn column(horizon: &Horizon, index: usize) -> Vec<f64> {
    horizon.points.iter().map(|point| point.named()[index].1.to_f64()).collect()
}

/// Simpson's rule for the horizon's length and its area, each over the uniform string's.
fn length_and_area(horizon: &Horizon, dim: i32, circle: f64) -> [f64; 2] {
    let (step, last) = (column(horizon, 0)[1], horizon.points.len() - 1);
    let weight = |at: usize| if at.is_multiple_of(last) { 1.0 } else { 2.0 * (1 + at % 2) as f64 };
    let radii = column(horizon, 1);
    [0, dim - 3].map(|power| {
        let terms = radii.iter().enumerate().map(|(at, radius)| weight(at) * radius.powi(power));
        2.0 * step / 3.0 * terms.sum::<f64>() / circle
    })
}

fn assert_near(found: f64, truth: &Estimate, tolerance: f64) {
    assert!((found / truth.to_f64() - 1.0).abs() < tolerance, "{found} {truth}");
}

/// The embedding has the horizon's own distances: dX² + dR² = dℓ².
fn assert_isometric(horizon: &Horizon) {
    let [distance, radius, height] = [0, 1, 2].map(|index| column(horizon, index));
    let slope = |of: &[f64], at: usize| {
        (8.0 * (of[at + 1] - of[at - 1]) - of[at + 2] + of[at - 2]) / (12.0 * distance[1])
    };
    for at in 2..distance.len() - 2 {
        assert!((slope(&radius, at).hypot(slope(&height, at)) - 1.0).abs() < 1e-6, "{at}");
    }
}

#[test]
fn a_strings_horizon_has_its_length_its_area_and_its_radii() {
    for (dim, lambda) in [(5, "2"), (7, "0.4"), (6, "0")] {
        let string = solve(dim, &Target::lambda(lambda).unwrap(), &digits(12)).unwrap();
        let (horizon, of) =
            (string.horizon(401, &Options::default()).unwrap(), string.quantities());
        let [length, area] =
            length_and_area(&horizon, dim as i32, string.length().unwrap().to_f64());
        assert_near(length, &of.horizon_length, 1e-12);
        assert_near(area, &of.entropy, 1e-11);
        let [widest, .., waist] = &horizon.points[..] else { panic!("no points") };
        assert!(widest.radius.agrees_with(&of.r_max) && waist.radius.agrees_with(&of.r_min));
        assert!(waist.embedding.digits() > 11.0 && waist.radius.digits() > 11.5, "{waist:?}");
        assert!(horizon.pole.is_none());
        assert_isometric(&horizon);
    }
}

#[test]
fn a_holes_horizon_has_them_too_and_ends_at_its_pole() {
    // One in each chart.
    for (dim, axis) in [(6, "0.85"), (7, "0.3")] {
        let hole = solve(dim, &HoleTarget::axis(axis).unwrap(), &digits(11)).unwrap();
        let (horizon, of) = (hole.horizon(801, &Options::default()).unwrap(), hole.quantities());
        let [length, area] = length_and_area(&horizon, dim as i32, hole.length().unwrap().to_f64());
        assert_near(length, &of.horizon_length, 1e-11);
        assert_near(area, &of.entropy, 1e-9);
        assert!(horizon.points[0].radius.agrees_with(&of.r_max));
        assert!(
            horizon.points[800].radius.to_f64() == 0.0
                && horizon.points[800].embedding.digits() > 9.5
        );
        assert_isometric(&horizon);

        // Just before the pole the lapse vanishes, and just after it the radius.
        let pole = horizon.pole.unwrap().to_f64();
        let rows = [-1e-7, 1e-7].map(|shift| [0.0, pole + shift].map(exact));
        let points = Points::of_hole([Unit::R0, Unit::L], rows.into()).unwrap();
        let found = hole.components(&points, &Options::default()).unwrap();
        let is_zero = |at: usize, of: usize| {
            let estimate = found[at].values[of].as_ref().unwrap();
            estimate.to_f64().abs() <= estimate.error().to_rational().to_f64()
        };
        assert_eq!(
            [is_zero(0, 0), is_zero(0, 3), is_zero(1, 0), is_zero(1, 3)],
            [true, false, false, true]
        );
    }
}

#[test]
fn a_small_hole_is_a_round_sphere_with_the_curvature_of_tangherlini() {
    let hole = solve(5, &HoleTarget::mass("1e-4").unwrap(), &digits(6)).unwrap();
    let radius = hole.quantities().r_max.to_f64();
    for point in hole.horizon(9, &digits(7)).unwrap().points {
        let (sin, cos) = (point.distance.to_f64() / radius).sin_cos();
        assert!(
            (point.radius.to_f64() / radius - cos).hypot(point.embedding.to_f64() / radius - sin)
                < 1e-6
        );
        assert!((point.kretschmann.to_f64() * radius.powi(4) / 72.0 - 1.0).abs() < 1e-5);
    }
}

#[test]
fn digits_that_a_horizon_lacks_are_computed_or_refused() {
    let string = solve(6, &Target::lambda("1").unwrap(), &digits(3)).unwrap();
    assert!(string.horizon(5, &Options::default()).unwrap().digits() < 9.0);
    assert!(string.horizon(5, &digits(9)).unwrap().digits() >= 9.0);
    for (points, options) in [(1, digits(3)), (100_001, digits(3)), (5, digits(101))] {
        assert!(string.horizon(points, &options).unwrap_err().is_bad_input());
    }
}

fn exact(value: f64) -> Exact {
    format!("{value:e}").parse().unwrap()
}

/// A point, and its neighbours along each coordinate.
fn cross([first, second]: [f64; 2]) -> Vec<[Exact; 2]> {
    let steps = [[0.0, 0.0], [STEP, 0.0], [-STEP, 0.0], [0.0, STEP], [0.0, -STEP]];
    steps.map(|[one, other]| [first + one, second + other].map(exact)).into()
}

const STEP: f64 = 1e-4;

/// Each derivative meets the difference of its component, and the static lapse N is harmonic:
/// ∂ᵢ(√g gⁱⁱ ∂ᵢN) = 0, where only the outer derivative is a difference.
fn assert_consistent(dim: i32, all: &[Components]) {
    let number = |of: &Option<Estimate>| of.as_ref().unwrap().to_f64();
    let mut divergence = [0.0; 2];
    for (axis, pair) in all[1..].chunks(2).enumerate() {
        let difference =
            |of: &dyn Fn(&Components) -> f64| (of(&pair[0]) - of(&pair[1])) / (2.0 * STEP);
        for (index, slope) in all[0].derivatives[axis].iter().map(number).enumerate() {
            let gap = difference(&|at| number(&at.values[index])) - slope;
            assert!(gap.abs() < 1e-6 * (1.0 + slope.abs()), "{index} along {axis}: {gap}");
        }
        divergence[axis] = difference(&|at| {
            let [g_tt, g_11, g_22, radius] = at.values.each_ref().map(number);
            let flux = number(&at.derivatives[axis][0]) / (-g_tt).sqrt();
            (g_11 * g_22).sqrt() / [g_11, g_22][axis] * radius.powi(dim - 3) * flux
        });
    }
    assert!((divergence[0] / divergence[1] + 1.0).abs() < 1e-4, "{divergence:?}");
}

#[test]
fn the_components_of_both_families_meet_their_differences_and_a_field_equation() {
    let (options, units) = (digits(12), [Unit::R0; 2]);
    let string = solve(6, &Target::lambda("1").unwrap(), &options).unwrap();
    let hole = solve(6, &HoleTarget::axis("0.6").unwrap(), &options).unwrap();
    for [first, second] in [[0.3, 0.4], [0.2, 2.3], [1.1, 3.4]] {
        let points = Points::new(units, cross([1.0 + first, second])).unwrap();
        assert_consistent(6, &string.components(&points, &options).unwrap());
        let points = Points::of_hole(units, cross([first, second])).unwrap();
        assert_consistent(6, &hole.components(&points, &options).unwrap());
    }

    // On the axis there is no conical singularity: ∂R/∂x = √g_11.
    let points = Points::of_hole(
        [Unit::Inverse, Unit::L],
        vec![[1.0, 0.45].map(exact), [0.0, 0.1].map(exact)],
    );
    let [axis, infinity] = &hole.components(&points.unwrap(), &options).unwrap()[..] else {
        panic!("two points")
    };
    let slope = axis.derivatives[0][3].as_ref().unwrap();
    assert_near(slope.to_f64().powi(2), axis.values[1].as_ref().unwrap(), 1e-9);
    assert!(slope.digits() > 8.0, "{slope}");
    let at_infinity =
        infinity.values.each_ref().map(|of| of.as_ref().map(|of| (1e9 * of.to_f64()).round()));
    assert_eq!(at_infinity, [Some(-1e9), Some(1e9), Some(1e9), None]);

    // On a string's horizon g_rr is infinite, and the slope of g_tt gives the temperature.
    let points = Points::new(units, vec![[1.0, 0.7].map(exact)]).unwrap();
    let Components { values, derivatives, .. } = &string.components(&points, &options).unwrap()[0];
    assert!(values[1].is_none() && derivatives[0][1].is_none());
    let [slope, g_22] = [&derivatives[0][0], &values[2]].map(|of| of.as_ref().unwrap().to_f64());
    assert_near((-slope / g_22 / 2.0).sqrt(), &string.quantities().temperature, 1e-9);
}
