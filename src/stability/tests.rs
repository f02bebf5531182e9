//! The operator on a uniform string in closed form, where the master equation gives every mode.

use std::f64::consts::TAU;

use blackstring_precision::{Bits, Decimal, Mp, Real, Scalar};
use serde::{Deserialize, Serialize};

use super::problem::RefinedModes;
use super::search::Effort;
use super::{ModeKind, Perturbed, Sector, refine_modes, search};
use crate::accuracy::{Estimate, Goal};
use crate::continuation::{Fields, Grid, Layout};
use crate::error::{Error, Result};
use crate::family::plane::{Background, OnPlane, PatchSpec, Plane, Region, SmoothMetric};
use crate::family::string::Strings;
use crate::numerics::spectral::{Bases, fixed};
use crate::physics::uniform::Uniform;
use crate::run::{Control, Scheme};
use crate::uniform::{Wave, growth};

#[derive(Clone, Debug, Serialize, Deserialize)]
struct ClosedForm {
    plane: Plane,
    /// The share by which ∇∇γ is wrong off the horizon. It enters the operator's curvature, and nothing else.
    spoiled: f64,
}

impl Layout for ClosedForm {
    type Family = Strings;
    const SCHEME: Scheme = Scheme::Polar;

    fn grids(&self) -> Vec<Grid> {
        Vec::new()
    }

    fn validate(&self, _: u32) -> std::result::Result<(), &'static str> {
        Ok(())
    }
}

impl OnPlane for ClosedForm {
    fn plane(&self) -> &Plane {
        &self.plane
    }
}

impl Background for ClosedForm {
    fn background<'a, T: Real>(
        fields: &'a Fields<T, Self>,
        bases: &Bases<T>,
    ) -> SmoothMetric<'a, T> {
        let (d, uniform) = (fields.d(), Uniform::new(bases.context, fields.d()));
        let spoiled = T::from_real(bases.context, &fields.layout.spoiled);
        Box::new(move |point| {
            let [x, _] = point.varied().unscaled();
            let at = x.value.value.clone();
            let ([a, b, gamma], step) = (uniform.fields(&at), x - fixed(&at));
            // r' = √f = x eᵃ, and r'' = (d-1)/(2 r^d).
            let (root_f, second) =
                (a.exp() * &at, gamma.clone().mul_int(-d).exp().mul_int(d - 1).div_int(2));
            let (a_x, c_x) = (second.clone() / &root_f, root_f.clone() / gamma.exp());
            let a_xx = -(c_x.clone().mul_int(d) + &a_x) * &a_x;
            let c_xx =
                (second / gamma.exp() - c_x.square()) * (root_f.powi(4) * &spoiled).add_int(1);
            let taylor = |[value, first, second]: [T; 3]| {
                (fixed(&second.div_int(2)) * &step + fixed(&first)) * &step + fixed(&value)
            };
            [taylor([root_f.ln(), a_x, a_xx]), fixed(&b), taylor([gamma, c_x, c_xx])]
        })
    }
}

fn modes(
    (dim, length): (u32, f64),
    (kind, sector): (ModeKind, Sector),
    digits: u32,
    spoiled: f64,
) -> Result<RefinedModes> {
    let (bits, control) = (Bits::new(256), Control::default());
    let patches = vec![PatchSpec { region: Region::Core { to: -1.0 }, points: [0; 2] }];
    let layout = ClosedForm { plane: Plane { patches, reading: [0.0; 2] }, spoiled };
    let fields = Fields { dim, length: Mp::from_real(bits, &length), layout, series: Vec::new() };
    let [field_error, temperature] = [0, 1].map(|value| Mp::int(bits, value));
    let background = &Perturbed { fields, field_error, temperature, lambda: None, sector };
    // A circle that is longer than L_GL takes more points than any solution does.
    let seeds = search(
        background,
        kind,
        Effort {
            digits: if matches!(background.sector, Sector::Wave(_)) { 5.0 } else { 10.0 },
            clearance: 1.0,
            floors: [0.01; 2],
        },
        &control,
    )?;
    assert!(seeds.count() > 0);
    let goal = Goal { required: digits, ..Goal::aiming_at(digits) };
    let (found, reached) = refine_modes(background, &seeds, (goal, false), &control)?;
    goal.accept(reached).map(|()| found)
}

/// Each wave that fits on the circle and is longer than L_GL grows, and is a negative mode with
/// k² = k_GL² less its own wavenumber squared.
fn meets_the_master_equation(dim: u32, length: f64, digits: u32) {
    let of = |wave| {
        let goal = Goal::aiming_at(digits + 5);
        growth((&dim.into(), &wave), false, goal, &Control::default()).unwrap().0
    };
    let k_gl = of(Wave::Fastest).k_gl.unwrap();
    let count = (k_gl.to_f64() * length / TAU) as u32;
    let wavelength = |j: u32| (length / f64::from(j)).to_string().parse::<Decimal>().unwrap();
    let waves: Vec<_> = (1..=count).map(|j| of(Wave::Length(wavelength(j)))).collect();
    let mut rates: Vec<_> = waves.iter().map(|wave| wave.rate.clone().unwrap()).collect();
    rates.sort_by(|one, other| other.to_f64().total_cmp(&one.to_f64()));
    let less = |k| Estimate::propagated([&k_gl, k], |[k_gl, k]| k_gl.square() - k.square());
    let zero = Estimate::exact(0);
    let negative = [&zero].into_iter().chain(waves.iter().map(|wave| &wave.k)).map(less).collect();
    for (kind, expected) in [(ModeKind::Negative, negative), (ModeKind::Growing, rates)] {
        let found = modes((dim, length), (kind, Sector::Even), digits, 0.0).unwrap().values;
        assert!(count > 0 && found.len() == expected.len(), "{found:?}");
        for (found, expected) in found.iter().zip(&expected) {
            assert!(found.agrees_with(expected), "D = {dim}: {found}, not {expected}");
        }
    }
}

#[test]
fn a_long_uniform_string_has_the_modes_of_the_master_equation() {
    meets_the_master_equation(5, 8.0, 9);
    meets_the_master_equation(7, 4.5, 6);
}

#[test]
#[ignore = "takes minutes"]
fn it_has_them_to_twenty_five_digits() {
    meets_the_master_equation(5, 8.0, 25);
    meets_the_master_equation(7, 4.5, 25);
}

#[test]
fn a_spoiled_term_of_the_operator_fails_the_gauge_check() {
    let wave = (ModeKind::Negative, Sector::Wave("0.3".parse().unwrap()));
    for problem in ModeKind::BOTH.map(|kind| (kind, Sector::Even)).into_iter().chain([wave]) {
        let found = modes((5, 8.0), problem, 8, 1e-5).map(|found| found.values);
        assert!(matches!(found, Err(Error::CheckFailed { check: "gauge", .. })), "{found:?}");
    }
}

/// No solution is known to have an odd mode. On a circle that is too long, the uniform string has one.
#[test]
fn the_odd_mode_of_a_long_uniform_string_is_found() {
    let (wave, goal) = (Wave::Length(8.into()), Goal::aiming_at(10));
    let expected =
        growth((&5.into(), &wave), false, goal, &Control::default()).unwrap().0.rate.unwrap();
    let found = modes((5, 8.0), (ModeKind::Growing, Sector::Odd), 5, 0.0).unwrap().values;
    assert!(found.len() == 1 && found[0].agrees_with(&expected), "{found:?}");
}
