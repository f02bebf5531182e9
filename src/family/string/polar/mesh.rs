//! A string's closing row, and its quantities.

use blackstring_precision::{Dual, Real, Scalar};

use super::layout::Polar;
use crate::continuation::{Equations, Fields, Mesh, NodeValue, Parameter};
use crate::error::Result;
use crate::family::plane::{PlaneMesh, Rows, rows};
use crate::family::string::family::Strings;
use crate::family::string::quantities::Quantities;
use crate::family::string::target::ParameterKind;
use crate::numerics::collocation::{Block, Linear, Sampler, System};
use crate::numerics::solver::largest;
use crate::numerics::spectral::Bases;
use crate::physics::thermodynamics::{mass_and_tension, temperature};
use crate::run::CancelToken;

struct PolarMesh<T> {
    plane: PlaneMesh<T>,
    /// a, b and c at the centre of the core.
    waist: [Sampler<T>; 3],
    /// c on the horizon at y = L/2.
    bulge: Sampler<T>,
}

impl Equations for Polar {
    fn mesh<T: Real>(fields: &Fields<T, Self>, bases: &Bases<T>) -> impl Mesh<Strings, T> {
        PolarMesh::new(fields, bases)
    }
}

impl<T: Real> PolarMesh<T> {
    fn new(fields: &Fields<T, Polar>, bases: &Bases<T>) -> Self {
        let plane = PlaneMesh::new(fields, bases);
        let core = plane.innermost();
        let centre = [core.bases[0].at(&[fields.length.constant(-1)], 0), core.bases[1].mean()];
        let waist = [0, 1, 2].map(|field| core.arrays[field].sampler(centre.clone()));
        Self { waist, bulge: plane.corner(2), plane }
    }
}

impl<T: Real> Mesh<Strings, T> for PolarMesh<T> {
    fn system(
        &self,
        parameter: &Parameter<ParameterKind, T>,
        cancel: &CancelToken,
    ) -> Result<(System<T>, usize)> {
        let (Rows { mut blocks, free: row, .. }, value) =
            (rows(&self.plane, cancel)?, &parameter.value);
        let [_, b, c] = self.waist.clone();
        let linear = |samplers, weights: &[i32]| {
            let data = weights.iter().map(|&weight| value.constant(weight)).chain([-value.clone()]);
            vec![Block::new(Linear, samplers, data.collect(), vec![vec![row]])]
        };
        blocks.extend(match parameter.kind {
            ParameterKind::Waist => linear(vec![b], &[1]),
            ParameterKind::Ratio => linear(vec![self.bulge.clone(), c], &[1, -1]),
            ParameterKind::Mass => self.plane.charges.mass_row(&value.exp(), row, &b),
        });
        Ok((System::new(blocks), row))
    }

    fn quantities(&self, u: &[T], v: &[T]) -> Quantities<Dual<T, 1>> {
        let (d, read) = (self.plane.d, |sampler: &Sampler<T>| sampler.read_along(u, v));
        let [a, b, c] = self.waist.each_ref().map(|sampler| read(sampler).remove(0));
        let bulge = read(&self.bulge).remove(0);
        let [mass, tension] = mass_and_tension(d, &self.plane.charges.fluxes(read, Dual::fixed));
        let [horizon_length, entropy] = self.plane.wall_integrals(u, v);
        Quantities {
            temperature: temperature(d, &(a - &b)),
            beta_c: b.mul_int(-2).exp(),
            lambda: (bulge.clone() - &c).exp_m1().div_int(2),
            mass,
            tension,
            entropy,
            r_min: c.exp(),
            r_max: bulge.exp(),
            horizon_length,
        }
    }

    /// β_c leaves the range of f64 on the way to the merger point.
    fn position(&self, u: &[T], v: &[T]) -> Option<Dual<T, 1>> {
        self.waist[1].read_along(u, v).pop()
    }

    fn zeroth_law(&self, u: &[T]) -> T {
        let [a, b, _] = self.waist.each_ref().map(|sampler| sampler.read(u).remove(0));
        let at_waist = a - b;
        largest(u[0].context(), self.plane.wall_gravity(u).into_iter().map(|gap| gap - &at_waist))
    }

    fn constraint(&self, u: &[T], cancel: &CancelToken) -> Result<Vec<NodeValue<T>>> {
        self.plane.constraint(u, cancel)
    }
}

#[cfg(test)]
mod tests {
    use blackstring_precision::{Bits, Mp};

    use super::*;
    use crate::continuation::{Checks, along_branch};
    use crate::error::Error;
    use crate::family::string::Target;
    use crate::family::suite::solved;
    use crate::numerics::solver::Newton;
    use crate::run::Control;

    /// Smarr's relation is blind to the flux that the source enters.
    #[test]
    fn a_spoiled_source_of_the_balance_law_fails_the_first_law() {
        let (target, bases, control) =
            (Target::beta_c("0.3").unwrap(), Bases::new(()), Control::default());
        let found = solved::<Polar>(7, &target, 8);
        let fields = found.fields.convert::<f64>(());
        let (mut mesh, newton, zero) =
            (PolarMesh::new(&fields, &bases), Newton::new(11.0, 8.0), Mp::int(Bits::new(64), 0));
        let (system, row) = mesh.system(&target.parameter(()), &control.cancel).unwrap();
        let mut at = newton.solve(&system, fields.values(&bases), &control).unwrap();
        let tangent = newton.tangent(&system, &mut at, row, None, &control).unwrap();
        let verdict = |mesh: &PolarMesh<f64>| {
            let quantities = along_branch::<Strings, f64>(&mesh.quantities(&at.solution, &tangent));
            Checks::new::<Strings>(7, &quantities, [&zero; 3])
                .require_within::<Strings>(&found.summary.field_error, 0.6)
        };
        verdict(&mesh).unwrap();
        mesh.plane.charges.spoil(&1.1);
        assert!(matches!(verdict(&mesh), Err(Error::CheckFailed { check: "first_law", .. })));
    }
}
