//! The horizon from its waist or its pole out to its widest place, as polynomials in pieces.
//!
//! With u the coordinate along it, dℓ = eᵇ du, and the radius is R = eᶜ, or u eᶜ if there is a pole.
//! The same surface of revolution in flat space rises by dX = √(dℓ² - dR²).

use blackstring_precision::{Mp, Real, Scalar};

use super::derivatives::{Differentiator, WithError};
use crate::accuracy::Budget;
use crate::continuation::{Functions, HorizonSpan};
use crate::error::{Error, Result};
use crate::numerics::spectral::{Axis, Bases, Polynomial};
use crate::run::{CancelToken, Spread};

/// The nodes of a piece: at the least, and for each digit of the fields.
const LEAST_NODES: f64 = 8.0;
const NODES_A_DIGIT: f64 = 1.4;
/// A piece is halved until its last coefficients are this far below the error of the fields.
const TAIL_MARGIN: i32 = 16;
const MOST_HALVINGS: u32 = 3;
/// The deepest solution takes a tenth of these.
const MOST_PIECES: usize = 20_000;
const MOST_ITERATIONS: usize = 60;
/// Over a proper distance of R/d, the curvature changes by less than this times itself.
const CURVATURE_RATE: i32 = 4;

struct Piece {
    /// u at its middle, and half its width.
    centre: Mp,
    half: Mp,
    c: Polynomial<Mp>,
    /// ℓ and X, from its inner end.
    integrals: [Polynomial<Mp>; 2],
    /// dℓ/dξ.
    rate: Polynomial<Mp>,
    /// The bound of b and c here.
    error: Mp,
    /// Those of the two integrals.
    errors: [Mp; 2],
    /// The largest |R dR/dX|, by which an error of c at an end of the integral moves X.
    leverage: Mp,
}

struct Tracer<'a> {
    own: &'a Differentiator<'a>,
    bases: Bases<Mp>,
    nodes: Vec<Mp>,
    weights: Vec<Mp>,
    has_pole: bool,
}

impl Tracer<'_> {
    /// R/eᶜ, and its derivative in u.
    fn factor(&self, u: &Mp) -> [Mp; 2] {
        [if self.has_pole { u.clone() } else { u.constant(1) }, u.constant(self.has_pole.into())]
    }

    fn pieces(&self, [from, to]: [&Mp; 2], halvings: u32) -> Vec<Piece> {
        let (centre, half) = ((to.clone() + from).div_int(2), (to.clone() - from).div_int(2));
        let places: Vec<Mp> = self.nodes.iter().map(|xi| xi.times(&half) + &centre).collect();
        let is_second = self.own.atlas.on_horizon(from).split[0] == Some(0);
        let sample = |u: &Mp| {
            let point =
                if is_second { [u.constant(0), u.clone()] } else { [u.clone(), u.constant(0)] };
            let [_, b, c] = self.own.atlas.at(&point, Functions::Regular);
            (u.constant(0) + b, u.constant(0) + c)
        };
        let (b, c): (Vec<Mp>, Vec<Mp>) = places.iter().map(sample).unzip();
        let series = [&b, &c].map(|values| Polynomial::through(values, &self.bases));
        let tail = series[0].tail().larger(series[1].tail());
        if halvings < MOST_HALVINGS && tail.clone().mul_int(TAIL_MARGIN) > self.own.error {
            let halves = [[from, &centre], [&centre, to]].into_iter();
            return halves.flat_map(|ends| self.pieces(ends, halvings + 1)).collect();
        }
        let ([_, series], zero) = (series, half.constant(0));
        let (slope, cut) = (series.derivative(), Budget::derived(tail, zero.clone()).total());
        let error = cut.clone() + &self.own.error;

        // To first order, δX = ∫ (dℓ²/dX) δb + ∫ R δc d(dR/dX) - [R δc dR/dX].
        let (mut rates, mut sensitivity, mut leverage) = ([vec![], vec![]], zero.clone(), zero);
        let mut last: Option<Mp> = None;
        for (node, u) in places.iter().enumerate() {
            let ([factor, factor_slope], scale) = (self.factor(u), c[node].exp());
            let (along, radius) = (b[node].exp() * &half, scale.times(&factor));
            let out = slope.at(&self.nodes[node]) * &radius + factor_slope * scale * &half;
            let up = (along.square() - out.square()).larger(u.constant(0)).sqrt();
            // Beside a pole the square may be lost in its error.
            let least = up.clone().larger(error.sqrt() * &along);
            let tilt = out / &least;
            let turn =
                last.replace(tilt.clone()).map_or(u.constant(0), |last| (last - &tilt).abs());
            sensitivity += along.square() / least * &self.weights[node] + turn * &radius;
            leverage = leverage.larger(tilt.abs() * radius);
            rates[0].push(along);
            rates[1].push(up);
        }
        let integrals = rates.map(|rates| Polynomial::through(&rates, &self.bases).integral());
        let inherited = [
            integrals[0].at(&half.constant(1)) * &error,
            sensitivity * &error + cut.mul_int(2) * &leverage,
        ];
        let errors =
            [0, 1].map(|of| Budget::derived(integrals[of].tail(), inherited[of].clone()).total());
        let rate = integrals[0].derivative();
        vec![Piece { centre, half, c: series, integrals, rate, error, errors, leverage }]
    }
}

/// The proper distance from the waist or the pole, and X from the widest place, at an end of a piece.
struct Mark {
    distance: WithError,
    height: WithError,
}

/// One place on the horizon. The bounds of R and of X cover the uncertainty of that place.
pub(super) struct Station {
    pub radius: WithError,
    pub height: WithError,
    pub u: Mp,
    /// The most by which its proper distance is off.
    shift: Mp,
}

pub(super) struct Meridian<'a> {
    tracer: Tracer<'a>,
    pieces: Vec<Piece>,
    marks: Vec<Mark>,
    /// y/L.
    pub pole: Option<WithError>,
    /// Whether a place is meant by its distance from the widest one, and not by its share of the way.
    pub is_by_distance: bool,
}

impl<'a> Meridian<'a> {
    pub fn new(own: &'a Differentiator<'a>, cancel: &CancelToken) -> Result<Self> {
        let (HorizonSpan { end, pole }, zero) = (own.atlas.horizon(), own.error.constant(0));
        let (mut edges, end) = (vec![zero.clone()], zero.clone() + end);
        while let Some(last) = edges.last().filter(|last| **last < end) {
            cancel.check()?;
            let next = (last.clone() + own.atlas.on_horizon(last).reach).smaller(end.clone());
            if edges.len() > MOST_PIECES || !next.is_finite() {
                return Err(Error::BadInput("the solution's horizon has no end; verify it".into()));
            }
            edges.push(next);
        }
        let bases = Bases::<Mp>::new(zero.context());
        let count = LEAST_NODES + NODES_A_DIGIT * (-own.error.log10_abs()).max(0.0);
        let rule = bases.get(Axis::gauss(count as usize));
        let (nodes, weights) = (rule.nodes.clone(), rule.quadrature());
        let tracer = Tracer { own, bases, nodes, weights, has_pole: pole.is_some() };
        let trace = |ends: &[Mp]| cancel.check().map(|()| tracer.pieces([&ends[0], &ends[1]], 0));
        let pieces: Vec<Vec<Piece>> = edges.windows(2).spread(trace).collect::<Result<_>>()?;
        let pieces: Vec<Piece> = pieces.into_iter().flatten().collect();

        let sums = |of: usize, pieces: &mut dyn Iterator<Item = &Piece>| {
            let mut sums = vec![[zero.clone(), zero.clone()]];
            for Piece { integrals, errors, .. } in pieces {
                let [sum, error] = &sums[sums.len() - 1];
                sums.push([integrals[of].at(&zero.constant(1)) + sum, error.clone() + &errors[of]]);
            }
            sums
        };
        let (distances, heights) = (sums(0, &mut pieces.iter()), sums(1, &mut pieces.iter().rev()));
        let marks = distances.into_iter().zip(heights.into_iter().rev());
        let marks = marks.map(|(distance, height)| Mark { distance, height }).collect();
        // A deep pole lies nearer to y = L/2 than the bits of these numbers tell.
        let pole = pole.map(|[y, rate]| {
            let rounding = y.clone().ldexp(8 - Mp::bits(y.context()) as i32);
            [y, rate * &own.error + rounding]
        });
        Ok(Self { tracer, pieces, marks, pole, is_by_distance: false })
    }

    /// The whole proper distance.
    pub fn length(&self) -> &WithError {
        &self.marks[self.pieces.len()].distance
    }

    /// The piece, and ξ on it, at a `distance` from the waist or the pole.
    fn locate(&self, distance: &Mp) -> (usize, Mp) {
        let before = self.marks.partition_point(|mark| mark.distance[0] <= *distance);
        let index = before.clamp(1, self.pieces.len()) - 1;
        let (own, rest) =
            (&self.pieces[index].integrals[0], distance.clone() - &self.marks[index].distance[0]);
        let width = self.marks[index + 1].distance[0].clone() - &self.marks[index].distance[0];
        let (rate, mut xi) =
            (&self.pieces[index].rate, (rest.clone().mul_int(2) / width).add_int(-1));
        for _ in 0..MOST_ITERATIONS {
            let step = (rest.clone() - own.at(&xi)) / rate.at(&xi);
            xi = (xi + &step).smaller(rest.constant(1)).larger(rest.constant(-1));
            // What is left is about the square of the step.
            if step.abs() < self.tracer.own.error {
                break;
            }
        }
        (index, xi)
    }

    /// The place at this `share` of the way from the waist or the pole.
    pub fn at(&self, share: &Mp) -> Station {
        let [length, length_error] = self.length();
        let (zero, distance) = (length.constant(0), length.times(share));
        let (index, xi) = self.locate(&distance);
        let (piece, [inner, outer]) =
            (&self.pieces[index], [index, index + 1].map(|at| &self.marks[at]));
        let is_end = *share == zero;
        let u = if is_end { zero.clone() } else { xi.times(&piece.half) + &piece.centre };
        // The distance is off by at most this share of the way to either end.
        let relative =
            (outer.distance[1].clone() / &outer.distance[0]).larger(length_error.clone() / length);
        let rest = length.clone() - &distance;
        let shift =
            if self.is_by_distance { rest } else { rest.smaller(distance) } * relative.mul_int(2);

        let radius = piece.c.at(&xi).exp() * &self.tracer.factor(&u)[0];
        let height = match *share == zero.constant(1) {
            true => [zero.clone(), zero.clone()],
            false => [
                inner.height[0].clone() - piece.integrals[1].at(&xi),
                piece.leverage.times(&piece.error) + &inner.height[1] + &shift,
            ],
        };
        let radius = [radius.clone(), radius * &piece.error + &shift];
        Station { radius, height, u, shift }
    }

    /// Kretschmann's scalar at a `share` of the way. Its bound covers the uncertainty of that place.
    pub fn curvature(&self, d: i32, share: &Mp) -> WithError {
        let (Station { radius: [radius, _], u, shift, .. }, own) =
            (self.at(share), self.tracer.own);
        let [curvature, error] = own.kretschmann(d, own.atlas.on_horizon(&u));
        // At a pole R vanishes, and the curvature itself gives the length over which it changes.
        let scale = radius.larger(curvature.abs().sqrt().sqrt().recip());
        let error = shift.mul_int(CURVATURE_RATE * d) / scale * curvature.abs() + error;
        [curvature, error]
    }
}
