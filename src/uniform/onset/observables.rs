//! The quantities of an expansion, as series in ε: from the horizon, and from the charges at infinity.

use std::f64::consts::LN_10;

use blackstring_precision::{Bits, Mp, Real, Scalar, Series};

use super::equations::{Angle, ExpansionTerms, FieldJet};
use super::expansion::Expansion;
use crate::error::Result;
use crate::physics::dimension::Dimension;
use crate::physics::exterior::Fluxes;
use crate::physics::thermodynamics::{Common, first_law, mass_and_tension, smarr, temperature};
use crate::run::{CancelToken, Spread};

/// P is read as far out as the sphere's area stays below this, which multiplies its rounding.
const MOST_AREA: f64 = 30.0;
/// The digits past those of the fields to which the integrand of Q, which falls like the inverse
/// of the area, is followed. Further out it is the square of their errors, times the area.
const TAIL_DIGITS: f64 = 1.0;
/// The bits that the series are kept with, beyond those that they were computed in.
const GUARD_BITS: u32 = 32;

/// All at L = L_GL.
#[derive(Clone, Debug)]
pub(crate) struct Observables {
    pub(super) d: Mp,
    pub k: Mp,
    /// M and n are from the charges, and the others from the horizon.
    pub common: Common<Series<Mp>>,
    /// b at the waist.
    pub b0: Series<Mp>,
    /// The constants to add to a, b and c for the metric to be flat at infinity.
    pub(super) shifts: [Series<Mp>; 3],
}

/// dQ/dx, before its mean over y: -d(d+1) W (∇α × ∇c)²/|∇ ln W|², where W = e^{α+dc}.
///
/// Q is W times the geodesic curvature of a line of constant W, so Gauss and Bonnet's theorem
/// carries it from the horizon to infinity. Read there, it would lose the digits of r^d.
fn charge_density<S: Scalar>(d: &S, x: &S, [a, _, c]: &[FieldJet<S>; 3]) -> S {
    let lapse = [x.recip() + &a.slope[0], a.slope[1].clone()];
    let twist = lapse[0].times(&c.slope[1]) - lapse[1].times(&c.slope[0]);
    let [along, across] = [0, 1].map(|i| (d.times(&c.slope[i]) + &lapse[i]).square());
    let volume = (d.times(&c.value) + &a.value).exp() * x;
    -d.scale(1, volume * twist.square() / (along + across)) * d
}

impl Observables {
    pub fn new<T: Real>(of: &Expansion<T>, cancel: &CancelToken) -> Result<Self> {
        let (Expansion { line, terms, k, .. }, order) = (of, of.terms.len() - 1);
        let fixed = |value: &T| Series::new(value.clone(), [], order);
        let (d, angles) = (fixed(&of.d), Angle::rule(k, order, order));
        type Formula<'a, T> = &'a dyn Fn(&[FieldJet<Series<T>>; 3]) -> Series<T>;
        // The odd powers have no mean.
        let mean = |terms: &ExpansionTerms<T>, node, formula: Formula<'_, T>| {
            let values = angles.iter().map(|angle| formula(&angle.fields(terms, node, order)));
            let sum = values.fold(d.constant(0), |sum, value| sum + value);
            sum.map(|j, term| {
                term.clone().mul_int((j % 2 == 0).into()).div_int(angles.len() as i32)
            })
        };
        let within = |ln_area: f64| {
            terms[0][0].partition_point(|[.., [c, _]]| c.times(&of.d).to_f64() < ln_area).max(1)
        };

        // The flux P is the same through every surface about the horizon.
        let reading = within(MOST_AREA.ln()) - 1;
        let p = mean(terms, reading, &|[a, b, c]| {
            let slopes = [a, b].map(|field| fixed(&line.x[reading]) * &field.slope[0]);
            Fluxes::new(&d, &a.value, &c.value, slopes).p
        });
        let part = |node: usize| {
            cancel.check()?;
            let density = mean(terms, node, &|at| charge_density(&d, &fixed(&line.x[node]), at));
            Ok(density * fixed(&line.weight(node)))
        };
        let nodes = 0..within((of.digits + TAIL_DIGITS) * LN_10);
        let parts: Vec<_> = nodes.spread(part).collect::<Result<_>>()?;
        let q = parts.into_iter().fold(d.constant(0), |sum, part| sum + part);

        let edge = line.x.len() - 1;
        let [a, b, c] = [0, 1, 2].map(|field| mean(terms, edge, &|at| at[field].value.clone()));
        let fluxes = Fluxes { p, q };
        let [of_time, of_space] =
            fluxes.flatness(&d, &fixed(&line.x[edge].ln()), [&a, &b, &c]).map(|miss| -miss);
        let scale = (d.times(&of_space) + &of_time).exp();
        let [mass, tension] =
            mass_and_tension(&d, &Fluxes { p: fluxes.p * &scale, q: fluxes.q * scale });

        let shifts = [of_time, of_space.clone(), of_space];
        let on_horizon = |(j, harmonics): (usize, &Vec<_>)| {
            let of_harmonic = |(index, profile): (usize, &Vec<[[T; 2]; 3]>)| {
                vec![[0, 1, 2].map(|field| {
                    let shift = if index == 0 { shifts[field].term(j) } else { line.zero() };
                    [line.at_origin(|node| profile[node][field][0].clone()) + shift, line.zero()]
                })]
            };
            harmonics.iter().enumerate().map(of_harmonic).collect()
        };
        let horizon: ExpansionTerms<T> = terms.iter().enumerate().map(on_horizon).collect();
        let at_waist = |field: usize| {
            let term =
                |j: usize| horizon[j].iter().fold(line.zero(), |sum, of| sum + &of[0][field][0]);
            Series::new(term(0), (1..=order).map(term), order)
        };
        let a_less_b = mean(&horizon, 0, &|[a, b, _]| a.value.clone() - &b.value);
        let common = Common {
            mass,
            tension,
            temperature: temperature(&d, &a_less_b),
            entropy: mean(&horizon, 0, &|[_, b, c]| (d.times(&c.value) + &b.value).exp()),
            // The other sign of ε exchanges the waist and the bulge.
            r_max: at_waist(2).map(|j, term| term.clone().mul_int(1 - 2 * (j as i32 % 2))).exp(),
            horizon_length: mean(&horizon, 0, &|[_, b, _]| b.value.exp()),
        };
        let widen = |value: &T| Mp::from_real(Bits::new(T::bits(k.context()) + GUARD_BITS), value);
        let widened = |series: Series<T>| series.map(|_, term| widen(term));
        Ok(Self {
            d: widen(&of.d),
            k: widen(k),
            common: common.map(widened),
            // It is zero on the uniform string, and must keep its relative digits beside that.
            b0: widened(at_waist(1).map(|j, term| term.clone().mul_int((j > 0).into()))),
            shifts: shifts.map(widened),
        })
    }

    /// Smarr's relation, and the first law times ε.
    pub(super) fn laws(&self) -> [Series<Mp>; 2] {
        let (of, d) = (&self.common, Series::new(self.d.clone(), [], self.b0.order()));
        [smarr(&d, of), first_law(&d, &of.temperature, &of.mass.rate(), &of.entropy.rate())]
    }
}
