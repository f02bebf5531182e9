//! Regular unknowns: h = e^{mα} Σ fⱼ Tⱼ, with known columns Tⱼ that make every fⱼ smooth and even.
//! The horizon and the axis then need no rows.

use blackstring_precision::{Real, Scalar};

use super::kind::ModeKind;
use crate::family::plane::Wall;
use crate::numerics::domain::{Point, Shape, combine};
use crate::numerics::solver::eliminate;
use crate::numerics::spectral::{Second, fixed};
use crate::physics::lichnerowicz::{Tensor, tensor};

/// The columns that are odd about y = L/2 in the quad that has nodes there.
pub(super) const ODD_COLUMNS: [usize; 2] = [3, 5];

/// What the columns are made of at one point.
pub(super) struct Adapted<S> {
    pub is_on_horizon: bool,
    /// The unit vector across the horizon or the axis, and that along it.
    across: [S; 2],
    pub along: [S; 2],
    /// It vanishes on the horizon or the axis, and `rate` is about its gradient.
    pub zeta: S,
    pub rate: S,
    /// It vanishes where `across` turns into a mirror plane's normal.
    chi: S,
    /// It vanishes where `along` is normal to a mirror plane or to the axis.
    pub odd: S,
    /// It vanishes on the axis of a patch that has the horizon too.
    sigma: S,
}

impl<T: Real> Adapted<Second<T>> {
    pub fn new(shape: &Shape<T>, wall: Wall, point: &Point<T>) -> Self {
        let varied = point.varied();
        let (x, y, one) = (&varied.x, &varied.y, varied.x.constant(1));
        let over = |ln_length: &T| fixed(&(point.ln_scale.clone() - ln_length).exp());
        let cartesian = |is_on_horizon, zeta, rate, odd| Self {
            is_on_horizon,
            across: [one.clone(), one.constant(0)],
            along: [one.constant(0), one.clone()],
            zeta,
            rate,
            chi: one.clone(),
            odd,
            sigma: one.clone(),
        };
        let polar = || {
            let rate = (x.square() + y.square()).sqrt().recip();
            let (sine, cosine) = (x.times(&rate), y.times(&rate));
            let (across, along) = ([cosine.clone(), -sine.clone()], [sine.clone(), cosine.clone()]);
            Self {
                across,
                along,
                chi: cosine,
                ..cartesian(wall == Wall::Horizon, sine, rate, one.clone())
            }
        };
        match shape {
            Shape::Core { outer } => cartesian(true, over(outer) * x, over(outer), over(outer) * y),
            Shape::Shell { .. } => polar(),
            Shape::Collar { outer, width } => {
                let (ring, from_arc) = (polar(), varied.ln_w() - fixed(&(outer.clone() - width)));
                match wall {
                    Wall::Horizon => Self { odd: from_arc.clone(), sigma: from_arc, ..ring },
                    Wall::Axis => Self {
                        across: ring.along,
                        along: ring.across,
                        sigma: ring.zeta.clone(),
                        ..cartesian(true, from_arc, ring.rate, ring.zeta * ring.chi)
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
    pub fn columns(&self, d: i32, kind: ModeKind) -> Vec<Tensor<S>> {
        let Self { across: n, along: t, zeta, chi, odd, sigma, .. } = self;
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
        let mut columns: Vec<_> =
            diagonals.into_iter().map(|(factor, of)| diagonal(factor, of)).collect();
        columns.push(shear(zeta.times(chi) * odd));
        if is_growing && self.is_on_horizon {
            let (eta, ratio) = ((chi.square().add_int(1) / &square).div_int(2), odd.clone() / zeta);
            columns.push(with_mixed(diagonal(&eta, [1, -1, 0, 0]), chi.clone() / square, n));
            columns.push(with_mixed(shear(ratio.times(chi)), -ratio, t));
        } else if is_growing {
            columns.push(with_mixed(tensor(|_| int(0)), zeta.times(chi), n));
            columns.push(with_mixed(tensor(|_| int(0)), odd.clone(), t));
        }
        columns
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
