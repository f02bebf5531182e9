//! What saved fields give by themselves.

use blackstring_precision::{Dual, Mp, Real};

use crate::accuracy::{Cost, Residual};
use crate::continuation::{
    Discretisation, Family, Fields, Mesh, PointCost, Record, Table, along_branch, require_below,
};
use crate::error::{Error, Result};
use crate::numerics::solver::Newton;
use crate::numerics::spectral::Bases;
use crate::run::Control;

/// The digits by which the preconditioned residual of the equations may lie above the fields'
/// bound: anywhere, and where the preconditioner is nearly singular.
const RESIDUAL_ALLOWANCE: f64 = 0.5;
const SINGULAR_ALLOWANCE: f64 = 5.0;

pub(crate) struct Remeasured<F: Family> {
    /// With their slopes in the position, unless the solution came by a shortcut.
    pub quantities: Table<F, Dual<Mp, 1>>,
    pub is_shortcut: bool,
    /// The zeroth law and the constraint.
    pub laws: [Mp; 2],
    /// The digits by which an error of the fields can grow in the quantities.
    pub amplification: f64,
    /// The digits that rounding leaves.
    pub usable_digits: f64,
}

/// Fails unless the fields solve the equations.
pub(super) fn remeasure<T: Real, L: Discretisation>(
    fields: &Fields<T, L>,
    summary: &Record<L::Family>,
    control: &Control,
) -> Result<Remeasured<L::Family>> {
    let (context, claimed) = (fields.length.context(), -summary.field_error.log10());
    let bases = Bases::new(context);
    let mesh = L::mesh(fields, &bases);
    let (system, row) =
        mesh.system(&L::Family::parameter(&summary.target, context), &control.cancel)?;
    let is_shortcut = L::is_shortcut(summary);
    let converged = Newton::new(0.0, 0.0).factor(&system, fields.values(&bases), control);
    let residual = match &converged {
        Ok(converged) => 10f64.powf(converged.log10_residual),
        Err(Error::Solver(_)) => f64::NAN,
        Err(_) => 0.0,
    };
    let ceiling = if is_shortcut { SINGULAR_ALLOWANCE } else { RESIDUAL_ALLOWANCE } - claimed;
    require_below("equations", &Residual::new(&residual), ceiling.min(-1.0))?;
    let mut converged = converged?;

    let position = if is_shortcut { 0.0 } else { L::Family::position(&summary.quantities) };
    let amplification = L::amplification(summary.dim, position);
    let digits = |more: f64| (claimed + 2.0 + more).min(T::digits(context) - 3.0);
    let newton = Newton::new(digits(amplification), digits(0.0) - 6.0);
    let v = match is_shortcut {
        true => vec![T::int(context, 0); converged.solution.len()],
        false => newton.tangent(&system, &mut converged, row, None, control)?,
    };
    let (u, _) = converged.into_parts();
    Ok(Remeasured {
        quantities: along_branch::<L::Family, T>(&mesh.quantities(&u, &v)),
        is_shortcut,
        laws: mesh.laws(&u, &control.cancel)?,
        amplification,
        usable_digits: T::digits(context)
            - PointCost::<L>::new(summary.dim, position).lost_digits(claimed),
    })
}
