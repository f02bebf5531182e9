//! One set of tests for each trait of a scheme, which every layout passes.

use blackstring_precision::{Bits, Dd, Dual, Matrix, Mp, Real, Scalar};

use super::hole::{HoleLayout, HoleTarget};
use super::plane::Background;
use super::string::{Polar, Published, Target};
use crate::accuracy::{Goal, Residual};
use crate::continuation::{
    Checks, Discretisation, Family, Fields, Guesses, Layout, Mesh, Name, Refinement, Seed, Setting,
    Solved, Walker, along_branch, refine,
};
use crate::error::{Error, SolverError};
use crate::numerics::domain::Point;
use crate::numerics::solver::{Newton, largest};
use crate::numerics::spectral::Bases;
use crate::physics::einstein::{Jet, Site, Traceless, constraints, field_equations};
use crate::run::{CancelToken, Control};

type TargetOf<L> = <<L as Layout>::Family as Family>::Target;

fn setting<L: Discretisation>(dim: u32, digits: u32) -> Setting {
    let control = Control::default();
    let length = L::threshold(dim, Goal::aiming_at(15), &control).unwrap().0.l_gl;
    Setting::new(dim, length, Goal::aiming_at(digits), control)
}

fn walked<L: Discretisation>(setting: &Setting, target: &TargetOf<L>) -> Walker<L> {
    let (goal, control) = (L::Family::parameter(target, ()), &setting.control);
    let start = Walker::start(setting.dim, setting.length.to_f64(), goal, control);
    start.unwrap().advance(goal, control).unwrap()
}

pub(crate) fn solved<L: Discretisation>(dim: u32, target: &TargetOf<L>, digits: u32) -> Solved<L> {
    let setting = setting::<L>(dim, digits);
    refine(walked::<L>(&setting, target).seed(), target, &setting).unwrap()
}

fn position<L: Discretisation>(solved: &Solved<L>) -> f64 {
    L::Family::position(&solved.summary.quantities)
}

/// Adds to one coefficient of one series.
fn nudged<L: Discretisation>(
    fields: &Fields<f64, L>,
    index: usize,
    degrees: [usize; 2],
    by: f64,
) -> Fields<f64, L> {
    let (mut nudged, old) = (fields.clone(), fields.series[index].view());
    let entry = |i, j| old.row(i)[j] + if [i, j] == degrees { by } else { 0.0 };
    nudged.series[index] = Matrix::from_fn(old.shape(), entry);
    nudged
}

fn layout<L: Discretisation>(Solved { fields, .. }: &Solved<L>) {
    let again: L = serde_json::from_str(&serde_json::to_string(&fields.layout).unwrap()).unwrap();
    assert_eq!(again.validate(fields.dim), Ok(()));
    let shapes: Vec<_> =
        again.grids().iter().map(|grid| grid.axes.map(|axis| axis.points)).collect();
    assert_eq!(
        shapes,
        fields.series.iter().map(|series| series.view().shape()).collect::<Vec<_>>()
    );
    assert!(again.grids().is_sorted_by_key(|grid| grid.patch));
}

fn jacobian<L: Discretisation>(solved: &Solved<L>, targets: &[TargetOf<L>]) {
    let (fields, bases) = (solved.fields.convert::<Dd>(()), Bases::new(()));
    let (mesh, u) = (L::mesh(&fields, &bases), fields.values(&bases));
    let mut random = fastrand::Rng::with_seed(11);
    let v: Vec<Dd> = u.iter().map(|_| Dd::from_real((), &(random.f64() - 0.5))).collect();
    for target in targets {
        let (system, _) =
            mesh.system(&L::Family::parameter(target, ()), &CancelToken::new()).unwrap();
        let gap = system.gap_to_differences(&u, &v);
        assert!(gap < 1e-8, "{gap:e} at {target}");
    }
    let step = Dd::ratio((), 1, 1 << 30);
    let [above, here, below] = [1, 0, -1].map(|steps| {
        let moved = u.iter().zip(&v).map(|(u, v)| v.times(&step).mul_int(steps) + u);
        mesh.quantities(&Vec::from_iter(moved), &v)
    });
    for quantity in <L::Family as Family>::Quantity::all() {
        let slope = (above[quantity].value - below[quantity].value) / step.mul_int(2);
        let gap = (slope - here[quantity].slopes[0]).to_f64();
        assert!(gap.abs() < 1e-4 * slope.to_f64().abs().max(1.0), "{quantity:?}: {gap:e}");
    }
}

/// Each check passes on the solution, and fails on fields or a tangent that are spoiled.
fn checks<L: Discretisation>(solved: &Solved<L>) {
    let (fields, bases, control) =
        (solved.fields.convert::<f64>(()), Bases::new(()), Control::default());
    let (mesh, u) = (L::mesh(&fields, &bases), fields.values(&bases));
    let parameter = L::Family::parameter(&solved.summary.target, ());
    let ((system, row), newton) =
        (mesh.system(&parameter, &control.cancel).unwrap(), Newton::new(9.0, 7.0));
    let mut converged = newton.solve(&system, u.clone(), &control).unwrap();
    let v = newton.tangent(&system, &mut converged, row, None, &control).unwrap();
    let measure = |u: &[f64], v: &[f64]| {
        let [zeroth_law, constraint] = mesh.laws(u, &control.cancel).unwrap();
        let quantities = along_branch::<L::Family, f64>(&mesh.quantities(u, v));
        Checks::new::<L::Family>(
            fields.dim,
            &quantities,
            [&zeroth_law, &constraint, &constraint.constant(0)],
        )
    };
    let verdict = |checks: &Checks| {
        checks.require_within::<L::Family>(&solved.summary.field_error, position(solved))
    };
    // A ramp across every third series, and a ripple over all.
    let tilted = |values: &[f64], first: usize| {
        let tilt = |fields, index| {
            [[0, 0], [1, 0], [0, 1]]
                .into_iter()
                .fold(fields, |old, at| nudged(&old, index, at, 0.1))
        };
        let chosen = (first..fields.series.len()).step_by(3);
        chosen.fold(fields.with_values(values, &bases), tilt).values(&bases)
    };
    let rippled: Vec<f64> =
        (0..).zip(&u).map(|(node, value)| value + 1e-3 * f64::from(node % 3)).collect();
    let sound = measure(&u, &v);
    verdict(&sound).unwrap();
    let expected = Mp::from_decimal(Bits::new(64), solved.summary.field_error.value());
    solved.summary.checks.require_residue(&expected).unwrap();
    let residue = Residual::new(&L::residue(&nudged(&fields, 1, [2, 0], 0.1), &fields, &bases));
    let found = Checks { residue, ..sound.clone() }.require_residue(&expected);
    assert!(matches!(found, Err(Error::CheckFailed { check: "residue", .. })), "{found:?}");
    for (name, checks) in [
        ("smarr", Checks { smarr: measure(&tilted(&u, 2), &v).smarr, ..sound.clone() }),
        ("first_law", measure(&u, &tilted(&v, 2))),
        (
            "zeroth_law",
            Checks { zeroth_law: measure(&tilted(&u, 0), &v).zeroth_law, ..sound.clone() },
        ),
        ("constraint", Checks { constraint: measure(&rippled, &v).constraint, ..sound.clone() }),
    ] {
        let found = verdict(&checks);
        assert!(
            matches!(found, Err(Error::CheckFailed { check, .. }) if check == name),
            "{name}: {found:?}"
        );
    }
}

fn finer<L: Discretisation>(solved: &Solved<L>, digits: f64, strictly_finer: bool) -> L {
    let known_digits = -solved.summary.field_error.log10();
    let refinement = Refinement {
        position: position(solved),
        digits,
        final_digits: digits,
        known_digits,
        strictly_finer,
    };
    L::refined(&solved.fields, &refinement).unwrap()
}

fn interpolation<L: Discretisation>(solved: &Solved<L>) {
    let (fields, bases) = (solved.fields.convert::<f64>(()), Bases::new(()));
    let error = 10_f64.powf(solved.summary.field_error.log10());
    let moved = finer(solved, 13.0, false).resample(&fields, &bases);
    let [old, new] = [&fields, &moved].map(|fields| L::metric(fields, &bases));
    let gaps = (0..60).flat_map(|step| {
        let (outwards, y) = (2e-3 * f64::from(step * step), 0.21 * f64::from(step % 11));
        old(&outwards, &y).into_iter().zip(new(&outwards, &y)).map(|(old, new)| old - new)
    });
    assert!(
        largest((), gaps) < error
            && L::residue(&fields, &moved, &bases) < error
            && L::jump(&fields) < error
    );
    let spoiled = nudged(&fields, 1, [2, 0], 1e-3);
    assert!(L::residue(&spoiled, &fields, &bases) > 1e-4 && L::jump(&spoiled) > 1e-4);
}

fn resolution<L: Discretisation>(solved: &Solved<L>) {
    // Even where the digits asked for would allow a coarser grid.
    let (old, new) = (solved.fields.layout.grids(), finer(solved, 2.0, true).grids());
    assert_eq!(old.len(), new.len());
    for (old, new) in old.iter().zip(&new).filter(|(old, _)| old.axes[0].points > 1) {
        assert!(new.axes[0].points > old.axes[0].points, "{old:?}");
        assert!(new.axes[1].points > old.axes[1].points || old.axes[1].points == 1, "{old:?}");
    }
    let (dim, at) = (solved.fields.dim, position(solved));
    let ratio =
        L::forecast(dim, at, 14.0).unknowns() as f64 / finer(solved, 14.0, false).unknowns() as f64;
    assert!((0.5..2.0).contains(&ratio), "{ratio}");
    assert!(L::amplification(dim, at) >= 0.0 && L::rounding_loss(dim, at, 14.0) > 0.0);
}

/// A walk backwards from a known solution ends where one from a cold start does.
fn guesses<L: Discretisation>(solved: &Solved<L>, earlier: &TargetOf<L>) {
    let (setting, goal) = (setting::<L>(solved.fields.dim, 3), L::Family::parameter(earlier, ()));
    let resumed =
        Walker::resume(&solved.fields.convert(()), position(solved), &setting.control).unwrap();
    let [back, cold] =
        [resumed.advance(goal, &setting.control).unwrap(), walked(&setting, earlier)]
            .map(|walker| walker.quantities[L::Family::COMMON.entropy].value);
    assert!((back / cold - 1.0).abs() < 1e-2, "{back} {cold}");
}

macro_rules! suite {
    ($name:ident, $L:ty, $dim:expr, $targets:expr) => {
        mod $name {
            use std::sync::LazyLock;

            use super::*;

            /// The first is solved, the last lies before it, and together they have every parameter.
            static TARGETS: LazyLock<Vec<TargetOf<$L>>> =
                LazyLock::new(|| $targets.map(crate::error::Result::unwrap).into());
            static SOLVED: LazyLock<Solved<$L>> = LazyLock::new(|| solved($dim, &TARGETS[0], 6));

            #[test]
            fn the_layout_is_valid_and_survives_json() {
                layout(&SOLVED);
            }

            #[test]
            fn the_jacobian_and_the_slopes_match_differences() {
                jacobian(&SOLVED, &TARGETS);
            }

            #[test]
            fn each_check_trips_on_a_solution_that_is_spoiled_in_its_way() {
                checks(&SOLVED);
            }

            #[test]
            fn resampling_keeps_the_fields_and_a_change_shows() {
                interpolation(&SOLVED);
            }

            #[test]
            fn a_grid_for_comparison_is_finer_everywhere_and_the_forecast_is_near() {
                resolution(&SOLVED);
            }

            #[test]
            fn the_guesses_lead_both_ways() {
                guesses(&SOLVED, &TARGETS[TARGETS.len() - 1]);
            }
        }
    };
}

suite!(polar_5, Polar, 5, [Target::beta_c("0.01"), Target::lambda("0.4")]);
suite!(polar_8, Polar, 8, [Target::lambda("1"), Target::beta_c("0.6")]);
suite!(ball_6, HoleLayout, 6, [HoleTarget::axis("0.85"), HoleTarget::mass("0.6")]);
suite!(
    neck_5,
    HoleLayout,
    5,
    [HoleTarget::axis("0.1"), Ok(HoleTarget::Position("0.1".parse().unwrap()))]
);
suite!(published_5, Published, 5, [Target::beta_c("0.3"), Target::lambda("0.4")]);
suite!(published_6, Published, 6, [Target::lambda("1"), Target::beta_c("0.6")]);

/// At points on no grid: from deep inside, through a collar and each patch, to past the outer edge.
fn background<L: Discretisation + Background>(dim: u32, target: &TargetOf<L>) {
    let fields = solved::<L>(dim, target, 9).fields.convert::<f64>(());
    let (at, mut count) = (L::background(&fields, &Bases::new(())), 0);
    for (step, angle) in (-60..14).flat_map(|step| [0.2, 0.7, 1.3].map(|angle| (step, angle))) {
        let (ln_scale, (y, x)) = (0.23 * f64::from(step) + fields.length.ln(), f64::sin_cos(angle));
        let point = Point { ln_scale, x, y: y.min(0.47 * fields.length / ln_scale.exp()) };
        let [(a, a_rest), (b, _), (c, c_rest)] = at(&point).map(|Dual { value, slopes }| {
            let [[xx, cross], [_, yy]] = slopes.map(|along| along.slopes);
            let jet = Jet { value: value.value, slope: value.slopes, laplacian: xx + yy };
            (jet, Traceless { cross, plus: xx - yy })
        });
        // Inside a hole's arc there is no metric.
        if (a.value + c.value).is_finite() {
            let (site, jets) = (Site { ln_scale, lapse: None, radius: None }, [a, b, c]);
            let Traceless { cross, plus } =
                constraints(fields.d(), &site, &jets, [&a_rest, &c_rest]);
            let all = field_equations(fields.d(), &site, &jets).into_iter().chain([cross, plus]);
            assert!(largest((), all) < 1e-6, "{point:?} at {target}");
            count += 1;
        }
    }
    assert!(count > 60, "{count}");
}

#[test]
fn the_derivatives_of_a_solution_solve_the_equations_anywhere() {
    background::<Polar>(6, &Target::lambda("3").unwrap());
    background::<HoleLayout>(6, &HoleTarget::axis("0.85").unwrap());
    background::<HoleLayout>(5, &HoleTarget::axis("0.1").unwrap());
}

#[test]
fn a_solve_that_leaves_the_branch_is_an_error() {
    let (setting, target) = (setting::<Polar>(6, 3), Target::lambda("1e-3").unwrap());
    // The same string, half a period along: the waist and the bulge have changed places.
    let (control, position) = (&setting.control, -1e-3);
    let fields = Polar::first(6, setting.length.to_f64(), position, 4.0, control).unwrap();
    let seed = Seed { fields: fields.convert(Bits::new(53)), position: 1e-3, digits: 3.0 };
    let mirrored = Target::Lambda("-1e-3".parse().unwrap());
    assert!(refine(walked::<Polar>(&setting, &target).seed(), &target, &setting).is_ok());
    assert!(matches!(
        refine(seed, &mirrored, &setting),
        Err(Error::Solver(SolverError::FellOntoUniform))
    ));
}
