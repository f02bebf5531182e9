//! The residuals that a true solution would make vanish, and their ceilings.

use blackstring_precision::{Dual, Real};
use serde::{Deserialize, Serialize};

use crate::accuracy::Residual;
use crate::error::{Error, Result};
use crate::physics::thermodynamics::{Reading, first_law, smarr};
use crate::physics::uniform::bifurcation_loss;
use crate::scheme::Mesh;
use crate::solver::largest;

/// Five tests of a solution. The solver imposes none of them.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Checks {
    /// Smarr's relation between the horizon and the charges at infinity.
    pub smarr: Residual,
    /// dM/db₀ - (d-1)/d · T dS/db₀, from the derivative along the branch.
    pub first_law: Residual,
    /// The largest change of ln T along the horizon.
    pub zeroth_law: Residual,
    /// The largest violation of the two Einstein equations that are not solved.
    pub constraint: Residual,
    /// The largest change of a field between the last two resolutions.
    pub residue: Residual,
}

impl Checks {
    /// The residue takes a second solution and is left at zero, as is the first law without slopes.
    pub(super) fn measure<T: Real>(
        d: i32,
        mesh: &impl Mesh<T>,
        u: &[T],
        reading: &Reading<Dual<T, 1>>,
    ) -> Self {
        let quantities = reading.quantities(d);
        let slope = |of: &Dual<T, 1>| of.slopes[0].clone() / &reading.waist[1].slopes[0];
        let (mass, entropy) = (slope(&quantities.mass), slope(&quantities.entropy));
        let first_law = first_law(d, &quantities.temperature.value, &mass, &entropy);
        let has_slopes = reading.waist[1].slopes[0] != u[0].constant(0);
        let constraint = mesh.constraint(u).into_iter().map(|node| node.value);
        Self {
            smarr: Residual::new(&smarr(d, &quantities).value),
            first_law: Residual::new(&if has_slopes { first_law } else { u[0].constant(0) }),
            zeroth_law: Residual::new(&mesh.zeroth_law(u)),
            constraint: Residual::new(&largest(u[0].context(), constraint)),
            residue: Residual::new(&0.0),
        }
    }

    /// Each check with its name in JSON and CSV.
    pub fn named(&self) -> [(&'static str, &Residual); 5] {
        [
            ("smarr", &self.smarr),
            ("first_law", &self.first_law),
            ("zeroth_law", &self.zeroth_law),
            ("constraint", &self.constraint),
            ("residue", &self.residue),
        ]
    }

    /// Fails if a check is larger than a relative error of `bound` at this b₀ can explain.
    pub(super) fn require_within(&self, bound: &Residual, b0: f64) -> Result<()> {
        // In digits. The first law takes a derivative along the branch, the constraint two across it.
        let near_uniform = bifurcation_loss(b0.max(1e-7));
        let allowances = [1.5, 3.0 + near_uniform, 1.0, 6.0, 0.0];
        self.named().into_iter().zip(allowances).try_for_each(|((check, found), allowance)| {
            require_below(check, found, bound.log10() + allowance)
        })
    }
}

/// Fails if `found` is above 10^`ceiling`.
pub(crate) fn require_below(check: &'static str, found: &Residual, ceiling: f64) -> Result<()> {
    if found.log10() <= ceiling {
        return Ok(());
    }
    let ceiling = Residual::new(&10f64.powf(ceiling)).to_string();
    Err(Error::CheckFailed { check, found: found.to_string(), ceiling })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scheme::{Layout, Polar};
    use crate::solver::Newton;
    use crate::spectral::Bases;
    use crate::{Options, Precision, Target, solve};

    #[test]
    fn each_check_trips_on_a_solution_that_is_spoiled_in_its_way() {
        let target = Target::beta_c("0.5").unwrap();
        let solution = solve(6, &target, &Options::default().precision(Precision::F64)).unwrap();
        let (fields, bases) =
            (Polar::unwrap(&solution.fields).unwrap().convert::<f64>(()), Bases::new(()));
        let (mesh, u) = (Polar::mesh(&fields, &bases), fields.values(&bases));
        let (system, row) = mesh.system(&target.parameter(()));
        let newton = Newton::new(10.0, 8.0);
        let v = newton
            .tangent(&system, &mut newton.solve(&system, u.clone()).unwrap(), row, None)
            .unwrap();

        // Adds to a, b or c on the first shell.
        let spoiled = |values: &[f64], field: usize| {
            let mut values = values.to_vec();
            values[fields.arrays()[3 + field].range()].iter_mut().for_each(|value| *value += 0.1);
            values
        };
        let measure =
            |u: &[f64], v: &[f64]| Checks::measure(fields.d(), &mesh, u, &mesh.reading(u, v));
        let sound = measure(&u, &v);
        let residue = Polar::residue(&fields, &fields.with_values(&spoiled(&u, 0), &bases), &bases);
        let verdict = |checks: &Checks| {
            checks.require_within(&solution.summary.field_error, solution.summary.b0())
        };
        verdict(&sound).unwrap();
        for (name, checks) in [
            ("smarr", Checks { smarr: measure(&spoiled(&u, 2), &v).smarr, ..sound.clone() }),
            ("first_law", measure(&u, &spoiled(&v, 2))),
            ("zeroth_law", measure(&spoiled(&u, 0), &v)),
            (
                "constraint",
                Checks { constraint: measure(&rippled(&u), &v).constraint, ..sound.clone() },
            ),
            ("residue", Checks { residue: Residual::new(&residue), ..sound.clone() }),
        ] {
            let found = verdict(&checks);
            assert!(
                matches!(found, Err(Error::CheckFailed { check, .. }) if check == name),
                "{name}: {found:?}"
            );
        }
    }

    fn rippled(values: &[f64]) -> Vec<f64> {
        (0..).zip(values).map(|(node, value)| value + 1e-4 * f64::from(node % 3)).collect()
    }
}
