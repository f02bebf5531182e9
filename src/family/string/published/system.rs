//! The rows put together, and the quantities by the paper's own formulas.

use blackstring_precision::{Dual, Real, Scalar};

use super::constraint::constraint_at_nodes;
use super::layout::Published;
use super::mesh::{Corner, HorizonRule, PublishedMesh};
use super::near_rows::parameter_row;
use super::rows::rows;
use crate::continuation::{Equations, Fields, Mesh, NodeValue, Parameter};
use crate::error::Result;
use crate::family::string::family::Strings;
use crate::family::string::quantities::Quantities;
use crate::family::string::target::ParameterKind;
use crate::numerics::collocation::{Sampler, System};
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
        parameter: &Parameter<ParameterKind, T>,
        cancel: &CancelToken,
    ) -> Result<(System<T>, usize)> {
        let (mut blocks, (block, row)) = (rows(self, cancel)?, parameter_row(self, parameter));
        blocks.push(block);
        Ok((System::new(blocks), row))
    }

    /// On the horizon α = e^{-2A}, β = e^{-2B} and γ = R².
    fn quantities(&self, u: &[T], v: &[T]) -> Quantities<Dual<T, 1>> {
        let (m, read) = (self.m, |sampler: &Sampler<T>| sampler.read_along(u, v).remove(0));
        let [mut horizon_length, mut entropy] = [0; 2].map(|zero| Dual::fixed(u[0].constant(zero)));
        for HorizonRule { fields: [_, beta, gamma], weights, shrink } in &self.horizon {
            let shrink = Dual::fixed(shrink.clone());
            let [beta, gamma] = [beta, gamma].map(|field| field.read_along(u, v));
            for ((beta, gamma), weight) in beta.into_iter().zip(gamma).zip(weights) {
                let stretch = Dual::fixed(weight.clone()) / (beta * &shrink).sqrt();
                entropy += (gamma * &shrink).sqrt().powi(m + 1) * &stretch;
                horizon_length += stretch;
            }
        }
        let at = |Corner { fields, shrink, .. }: &Corner<T>| {
            fields.each_ref().map(|field| read(field) * Dual::fixed(shrink.clone()))
        };
        let ([alpha, beta, gamma], [.., widest]) = (at(&self.waist), at(&self.bulge));
        let (r_min, r_max) = (gamma.sqrt(), widest.sqrt());
        let [a_infinity, b_infinity, _] = &self.at_infinity;
        let [mass, tension] = mass_and_tension(m, &read(a_infinity), &read(b_infinity));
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
        let ratios = |[alpha, beta, _]: &[Sampler<T>; 3]| {
            alpha.read(u).into_iter().zip(beta.read(u)).map(|(alpha, beta)| beta / alpha)
        };
        let at_waist: Vec<T> = ratios(&self.waist.fields).collect();
        let all = self.horizon.iter().flat_map(|rule| ratios(&rule.fields));
        largest(u[0].context(), all.map(|ratio| (ratio / &at_waist[0]).ln().div_int(2)))
    }

    fn constraint(&self, u: &[T], cancel: &CancelToken) -> Result<Vec<NodeValue<T>>> {
        constraint_at_nodes(self, u, cancel)
    }
}
