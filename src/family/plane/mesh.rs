//! The patches in a number type, and what is read off a solution on them.

use blackstring_precision::{Dual, Real, Scalar};

use super::charges::Charges;
use super::layout::{METRIC, OnPlane};
use super::quadrature::WallPiece;
use super::wall::Wall;
use crate::continuation::{Fields, NodeValue};
use crate::error::Result;
use crate::numerics::collocation::Sampler;
use crate::numerics::domain::{Border, ORDERS, Patch, combine};
use crate::numerics::solver::largest;
use crate::numerics::spectral::{Bases, Span};
use crate::physics::einstein::{Jet, Traceless, violations};
use crate::run::{CancelToken, Spread};

pub(crate) struct PlaneMesh<T> {
    pub d: i32,
    pub length: T,
    pub wall: Wall,
    pub patches: Vec<Patch<T>>,
    pub borders: Vec<Border>,
    /// See [`OnPlane::CUSTOM_PATCH`].
    pub custom: Option<usize>,
    pub charges: Charges<T>,
    /// The wall x = 0 up to y = L/2, but for a custom patch's part.
    pub along_wall: Vec<WallPiece<T>>,
}

impl<T: Real> PlaneMesh<T> {
    pub fn new<L: OnPlane>(fields: &Fields<T, L>, bases: &Bases<T>) -> Self {
        let (plane, length, arrays) = (fields.layout.plane(), &fields.length, fields.arrays());
        let patches = plane.build((&METRIC, &arrays), length, bases);
        let wall = fields.layout.wall();
        Self {
            d: fields.d(),
            length: length.clone(),
            borders: plane.borders(),
            custom: L::CUSTOM_PATCH,
            charges: Charges::new((fields.d(), wall), (plane, &patches), length, bases),
            wall,
            along_wall: patches
                .iter()
                .spread(|patch| WallPiece::new(patch, bases))
                .flatten()
                .collect(),
            patches,
        }
    }

    /// The patch about the origin.
    pub fn innermost(&self) -> &Patch<T> {
        &self.patches[0]
    }

    /// A field at the corner x = 0, y = L/2.
    pub fn corner(&self, field: usize) -> Sampler<T> {
        let on_wall =
            |patch: &&Patch<T>| patch.shape.along_wall(&self.length.constant(1)).is_some();
        let quad = self.patches.iter().rfind(on_wall).unwrap_or(self.innermost());
        let side = self.length.constant(quad.shape.wall_side());
        quad.arrays[field]
            .sampler([quad.bases[0].at_nodes(Span::Last, 0), quad.bases[1].at(&[side], 0)])
    }

    /// (2/L) ∫ eᵇ dy and (2/L) ∫ e^{b+dc} dy along the wall, with their derivatives along `v`.
    pub fn wall_integrals(&self, u: &[T], v: &[T]) -> [Dual<T, 1>; 2] {
        let [mut length, mut area] = [0; 2].map(|zero| Dual::fixed(u[0].constant(zero)));
        for WallPiece { samplers: [_, b, c], measure } in &self.along_wall {
            let fields = b.read_along(u, v).into_iter().zip(c.read_along(u, v));
            for ((b, c), (weight, ln_rate)) in fields.zip(measure) {
                let weight = Dual::fixed(weight.clone().mul_int(2) / &self.length);
                let ln_length = b + Dual::fixed(ln_rate.clone());
                area += (c.mul_int(self.d) + &ln_length).exp() * &weight;
                length += ln_length.exp() * weight;
            }
        }
        [length, area]
    }

    /// a - b at the points of the wall's quadrature.
    pub fn wall_gravity(&self, u: &[T]) -> Vec<T> {
        let gaps = |WallPiece { samplers: [a, b, _], .. }: &WallPiece<T>| {
            a.read(u).into_iter().zip(b.read(u)).map(|(a, b)| a - b)
        };
        self.along_wall.iter().flat_map(gaps).collect()
    }

    /// The larger constraint at each node off the wall and a custom patch, over max(1, x²).
    pub fn constraint(&self, u: &[T], cancel: &CancelToken) -> Result<Vec<NodeValue<T>>> {
        let each = (0..self.patches.len())
            .filter(|&index| Some(index) != self.custom)
            .spread(|index| self.constraint_on(index, u, cancel));
        Ok(each.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
    }

    fn constraint_on(
        &self,
        index: usize,
        u: &[T],
        cancel: &CancelToken,
    ) -> Result<Vec<NodeValue<T>>> {
        let (patch, all) = (&self.patches[index], [Span::All; 2]);
        let read = |field| -> Result<Vec<Vec<T>>> {
            let read = |&orders| cancel.check().map(|()| patch.sampler(field, all, orders).read(u));
            [[0, 0]].iter().chain(&ORDERS).map(read).collect()
        };
        let samples: Vec<_> = (0..3).spread(read).collect::<Result<_>>()?;
        patch.visit_frames(all, cancel, |node, frame, out| {
            let point = &frame.point;
            if point.x.to_f64() <= 1e-9 {
                return;
            }
            let [xx, xy, yy] = [(0, 0), (0, 1), (1, 1)].map(|(p, q)| frame.second(p, q));
            let [(a, a_traceless), (b, _), (c, c_traceless)] = [0, 1, 2].map(|field| {
                let u: Vec<&T> = samples[field].iter().map(|all| &all[node]).collect();
                let slope = [0, 1].map(|direction| combine(&frame.first(direction), &u[1..]));
                let [xx, cross, yy] = [&xx, &xy, &yy].map(|weights| combine::<T>(weights, &u[1..]));
                let traceless = Traceless { cross, plus: xx.clone() - &yy };
                (Jet { value: u[0].clone(), slope, laplacian: xx + yy }, traceless)
            });
            let site =
                self.wall.site(self.wall.ln_scale(point), [point.x.recip(), point.x.constant(0)]);
            let both = violations(self.d, &site, &[a, b, c], [&a_traceless, &c_traceless]);
            let [x, y] = point.unscaled();
            let value = largest(x.context(), both) / x.square().larger(x.constant(1));
            out.push(NodeValue { patch: index, place: [x.to_f64(), y.to_f64()], value });
        })
    }
}
