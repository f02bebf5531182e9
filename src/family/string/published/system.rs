//! The rows put together, and the quantities by the paper's own formulas.

use blackstring_precision::{Dual, Real, Scalar};

use super::constraint::constraint_at_nodes;
use super::far_rows::far_rows;
use super::layout::Published;
use super::mesh::{NearPatch, PublishedMesh};
use super::near_rows::{near_rows, parameter_row};
use crate::continuation::{Equations, Fields, Mesh, NodeValue, Parameter};
use crate::error::Result;
use crate::family::string::family::Strings;
use crate::family::string::quantities::Quantities;
use crate::family::string::target::Gauge;
use crate::numerics::collocation::{Probe, System};
use crate::numerics::solver::largest;
use crate::numerics::spectral::Bases;
use crate::physics::published::mass_and_tension;
use crate::run::CancelToken;

impl Equations for Published {
    fn mesh<T: Real>(fields: &Fields<T, Self>, bases: &Bases<T>) -> impl Mesh<Strings, T> {
        PublishedMesh::new(fields, bases)
    }
}

impl<T: Real> Mesh<Strings, T> for PublishedMesh<T> {
    fn system(
        &self,
        parameter: &Parameter<Gauge, T>,
        cancel: &CancelToken,
    ) -> Result<(System<T>, usize)> {
        let (near, far) = rayon::join(|| near_rows(self, cancel), || far_rows(self, cancel));
        let (block, row) = parameter_row(self, parameter);
        Ok((System::new(near?.into_iter().chain(far?).chain([block]).collect()), row))
    }

    /// On the horizon α = e^{-2A}, β = e^{-2B} and γ = R².
    fn quantities(&self, u: &[T], v: &[T]) -> Quantities<Dual<T, 1>> {
        let read = |probe: Probe<T>| probe.read_along(u, v).remove(0);
        let (m, shrink) = (self.m, |patch: &NearPatch<T>| Dual::fixed(patch.shrink.clone()));
        let [mut horizon_length, mut entropy] = [0; 2].map(|zero| Dual::fixed(u[0].constant(zero)));
        for (layer, (probes, weights)) in self.near.iter().zip(&self.horizon) {
            let [beta, gamma] = [1, 2].map(|field| probes[field].read_along(u, v));
            for ((beta, gamma), weight) in beta.into_iter().zip(gamma).zip(weights) {
                let stretch = Dual::fixed(weight.clone()) / (beta * shrink(layer)).sqrt();
                entropy += (gamma * shrink(layer)).sqrt().powi(m + 1) * &stretch;
                horizon_length += stretch;
            }
        }
        let [alpha, beta, gamma] =
            [0, 1, 2].map(|field| read(self.waist(field)) * shrink(&self.near[0]));
        let (r_min, r_max) =
            (gamma.sqrt(), (read(self.bulge()) * shrink(self.outer_layer())).sqrt());
        let [mass, tension] =
            mass_and_tension(m, &read(self.at_infinity(0)), &read(self.at_infinity(1)));
        Quantities {
            temperature: (beta.clone() / alpha).sqrt(),
            beta_c: beta,
            lambda: (r_max.clone() / &r_min).add_int(-1).div_int(2),
            mass,
            tension,
            entropy,
            r_min,
            r_max,
            horizon_length,
        }
    }

    fn zeroth_law(&self, u: &[T]) -> T {
        // β/α = e^{2A-2B}
        let ratios = |alpha: &Probe<T>, beta: &Probe<T>| {
            alpha.read(u).into_iter().zip(beta.read(u)).map(|(alpha, beta)| beta / alpha)
        };
        let at_waist: Vec<T> = ratios(&self.waist(0), &self.waist(1)).collect();
        let all = self.horizon.iter().flat_map(|(probes, _)| ratios(&probes[0], &probes[1]));
        largest(u[0].context(), all.map(|ratio| (ratio / &at_waist[0]).ln().div_int(2)))
    }

    fn constraint(&self, u: &[T], cancel: &CancelToken) -> Result<Vec<NodeValue<T>>> {
        constraint_at_nodes(self, u, cancel)
    }
}
