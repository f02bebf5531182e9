//! Regular unknowns: h = e^{mα} Σ fⱼ Tⱼ, with known columns Tⱼ that make every fⱼ smooth and even.
//! The horizon and the axis then need no rows. A Bloch wave is e^{iqy} times two such sums: one of
//! even columns, and i times one of their odd twins.

use blackstring_precision::{Real, Scalar};

use super::background::Geometry;
use super::kind::ModeKind;
use crate::family::plane::Wall;
use crate::numerics::domain::{Parity, Point, Shape, combine};
use crate::numerics::solver::eliminate;
use crate::numerics::spectral::{Second, fixed};
use crate::physics::lichnerowicz::{Image, Site, Tensor, tensor};

/// In the quad that has nodes on y = L/2, these unknowns have the other parity than their half.
pub(super) const SHEAR_COLUMNS: [usize; 2] = [3, 5];

/// The directions and the distances at one point, from which the columns are made.
struct Adapted<S> {
    is_on_horizon: bool,
    /// Whether `across` turns with the angle, and so is normal to the mirror plane y = 0.
    is_polar: bool,
    /// The unit vector across the horizon or the axis, and that along it.
    across: [S; 2],
    along: [S; 2],
    /// It vanishes on the horizon or the axis, and `rate` is about its gradient.
    zeta: S,
    rate: S,
    /// It vanishes on each mirror plane that has no nodes.
    odd: S,
    /// It vanishes on the axis of a patch that has the horizon too.
    sigma: S,
}

/// What each part of the columns is multiplied by to have a given parity.
struct Factors<S> {
    /// The three diagonal columns.
    diagonal: S,
    /// The diagonal part of the fifth column.
    outgoing: S,
    /// The mixed part V, across the horizon or the axis and along it.
    across: S,
    along: S,
    /// The off-diagonal part of S.
    shear: S,
}

impl<T: Real> Adapted<Second<T>> {
    fn new(shape: &Shape<T>, wall: Wall, point: &Point<T>) -> Self {
        let varied = point.varied();
        let (x, y, one) = (&varied.x, &varied.y, varied.x.constant(1));
        let over = |ln_length: &T| fixed(&(point.ln_scale.clone() - ln_length).exp());
        let cartesian = |is_on_horizon, zeta, rate, odd| Self {
            is_on_horizon,
            is_polar: false,
            across: [one.clone(), one.constant(0)],
            along: [one.constant(0), one.clone()],
            zeta,
            rate,
            odd,
            sigma: one.clone(),
        };
        let polar = || {
            let rate = (x.square() + y.square()).sqrt().recip();
            let (sine, cosine) = (x.times(&rate), y.times(&rate));
            let (across, along) = ([cosine.clone(), -sine.clone()], [sine.clone(), cosine.clone()]);
            Self {
                is_polar: true,
                across,
                along,
                ..cartesian(wall == Wall::Horizon, sine, rate, cosine)
            }
        };
        match shape {
            Shape::Core { outer } => cartesian(true, over(outer) * x, over(outer), over(outer) * y),
            Shape::Shell { .. } => polar(),
            Shape::Collar { outer, width } => {
                let (ring, from_arc) = (polar(), varied.ln_w() - fixed(&(outer.clone() - width)));
                match wall {
                    Wall::Horizon => Self { sigma: from_arc, ..ring },
                    Wall::Axis => Self {
                        across: ring.along,
                        along: ring.across,
                        sigma: ring.zeta,
                        ..cartesian(true, from_arc, ring.rate, ring.odd)
                    },
                }
            }
            Shape::Quad { inner, at_horizon: true, .. } => {
                cartesian(wall == Wall::Horizon, over(inner) * x, over(inner), one.clone())
            }
            Shape::Quad { inner, .. } => {
                cartesian(false, one.clone(), one.clone(), over(inner) * y)
            }
            Shape::Far { k, .. } => {
                let phase = fixed(&(point.ln_scale.exp() * k)) * y;
                cartesian(false, one.clone(), one.clone(), phase.sin_cos().0)
            }
        }
    }
}

impl<S: Scalar> Adapted<S> {
    fn factors(&self, parity: Parity) -> Factors<S> {
        let (odd, sigma, one) = (&self.odd, &self.sigma, self.odd.constant(1));
        // Beside a polar horizon the outgoing wave needs 1 and the square of `odd` in equal parts.
        let (mean, both) = (odd.square().add_int(1).div_int(2), sigma.times(odd));
        let [diagonal, outgoing, across, along, shear] = match (parity, self.is_polar) {
            (Parity::Even, false) => [&one, &one, &one, &both, &both],
            (Parity::Even, true) => [&one, &mean, odd, sigma, &both],
            (Parity::Odd, false) => [odd, odd, odd, sigma, sigma],
            (Parity::Odd, true) => [odd, odd, &mean, &both, sigma],
        }
        .map(S::clone);
        Factors { diagonal, outgoing, across, along, shear }
    }

    fn columns(&self, d: i32, kind: ModeKind, by: &Factors<S>) -> Vec<Tensor<S>> {
        let Self { across: n, along: t, zeta, sigma, .. } = self;
        let int = |value| zeta.constant(value);
        let pairs = [(0, 0), (0, 1), (1, 1)];
        let [nn, tt] = [n, t].map(|u| pairs.map(|(i, j)| u[i].times(&u[j])));
        let nt = pairs.map(|(i, j)| n[i].times(&t[j]) + t[i].times(&n[j]));
        // `factor` times whole multiples of P, nn, tt and Q.
        let diagonal = |factor: &S, [p, across, along, q]: [i32; 4]| {
            tensor(|at| match at {
                0 => factor.clone().mul_int(p),
                1..4 => {
                    (nn[at - 1].clone().mul_int(across) + tt[at - 1].clone().mul_int(along))
                        * factor
                }
                4 | 5 => int(0),
                _ => factor.clone().mul_int(q),
            })
        };
        let shear = |factor: S| {
            tensor(|at| if (1..4).contains(&at) { nt[at - 1].times(&factor) } else { int(0) })
        };
        let with_mixed = |mut column: Tensor<S>, factor: S, direction: &[S; 2]| {
            [column[4], column[5]] = [0, 1].map(|i| direction[i].times(&factor));
            column
        };
        let (one, square, is_growing) = (int(1), zeta.square(), kind == ModeKind::Growing);
        let diagonals = match self.is_on_horizon {
            true => [
                (&one, [d + 1, d + 1, -2, -2]),
                (&sigma.square(), [0, 0, d, -1]),
                (&square, [1, -1, 0, 0]),
            ],
            false => {
                [(&one, [d + 2, -1, -1, -1]), (&one, [0, -1, d + 1, -1]), (&square, [0, d, 0, -1])]
            }
        };
        let mut columns: Vec<_> = diagonals
            .into_iter()
            .map(|(factor, of)| diagonal(&factor.times(&by.diagonal), of))
            .collect();
        columns.push(shear(zeta.times(&by.shear)));
        if is_growing && self.is_on_horizon {
            let outgoing = diagonal(&(by.outgoing.clone() / &square), [1, -1, 0, 0]);
            columns.push(with_mixed(outgoing, by.across.clone() / square, n));
            columns.push(with_mixed(shear(by.shear.clone() / zeta), -by.along.clone() / zeta, t));
        } else if is_growing {
            columns.push(with_mixed(tensor(|_| int(0)), zeta.times(&by.across), n));
            columns.push(with_mixed(tensor(|_| int(0)), by.along.clone(), t));
        }
        columns
    }
}

/// The columns of one parity.
pub(super) struct Half<T> {
    pub parity: Parity,
    pub columns: Vec<Tensor<Second<T>>>,
    /// If a growing mode meets the horizon here: the multiple of the divergence in time that is added
    /// to the fifth row, and those of the other two that are added to the sixth.
    pub damping: Option<[T; 3]>,
}

/// All columns at one point.
pub(super) struct Basis<T> {
    pub halves: Vec<Half<T>>,
    /// The q of the patch, in units of the point's scale. A collar has none, since y is not even
    /// across its arc, and e^{iqy} would not be smooth there. Its joints carry the phase instead.
    pub q: T,
    /// About the distance from the horizon or the axis, or 1 if that is less.
    pub distance: T,
}

impl<T: Real> Basis<T> {
    pub fn new(
        shape: &Shape<T>,
        geometry: &Geometry<'_, T>,
        kind: ModeKind,
        point: &Point<T>,
    ) -> Self {
        let adapted = Adapted::new(shape, geometry.wall, point);
        let value = |of: &Second<T>| of.value.value.clone();
        let (zeta, rate) = (value(&adapted.zeta), value(&adapted.rate));
        let half = |&parity: &Parity| {
            let by = adapted.factors(parity);
            let damping = (kind == ModeKind::Growing && adapted.is_on_horizon).then(|| {
                let [x, y] = adapted
                    .along
                    .each_ref()
                    .map(|t| (value(t) * &rate / value(&by.along)).mul_int(2));
                [(zeta.times(&rate) / value(&by.diagonal)).mul_int(4), x, y]
            });
            Half { parity, columns: adapted.columns(geometry.d, kind, &by), damping }
        };
        let q = match shape {
            Shape::Collar { .. } => zeta.constant(0),
            _ => point.ln_scale.exp() * &geometry.q,
        };
        Self {
            halves: geometry.halves.iter().map(half).collect(),
            q,
            distance: zeta.constant(1).smaller(zeta.clone()),
        }
    }

    /// Each column in the order of the unknowns, with its parity.
    pub fn columns(&self) -> impl Iterator<Item = (Parity, &Tensor<Second<T>>)> {
        self.halves.iter().flat_map(|half| half.columns.iter().map(|column| (half.parity, column)))
    }

    /// For each unknown, what the operator makes of it in each half.
    pub fn images(&self, site: &Site<T>) -> impl Iterator<Item = Vec<Image<T>>> {
        self.columns().map(move |(parity, column)| match parity {
            _ if self.halves.len() == 1 => vec![site.image(column)],
            Parity::Even => site.image_of_wave(column, &self.q).into(),
            // An odd column has the factor i, which swaps the two parts and gives one a sign.
            Parity::Odd => site.image_of_wave(column, &-self.q.clone()).into_iter().rev().collect(),
        })
    }
}

/// The unknowns fⱼ of a traceless tensor.
pub(super) struct Inverse<T> {
    rows: Vec<Vec<T>>,
}

impl<T: Real> Inverse<T> {
    /// Only the independent components count.
    pub fn new(columns: &[Tensor<Second<T>>]) -> Self {
        let (size, like) = (columns.len(), &columns[0][0].value.value);
        let row = |i: usize| {
            let unit = (0..size).map(|j| like.constant((i == j).into()));
            columns.iter().map(|column| column[i].value.value.clone()).chain(unit).collect()
        };
        Self { rows: eliminate((0..size).map(row).collect()) }
    }

    pub fn of(&self, h: &Tensor<T>) -> Vec<T> {
        self.rows.iter().map(|row| combine(row, h)).collect()
    }
}
