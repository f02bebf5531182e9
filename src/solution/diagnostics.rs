//! What a solution shows of its own discretisation.

use blackstring_precision::{Matrix, Real};

use crate::continuation::{Discretisation, Family, Fields, Mesh, NodeValue, Record, Refinement};
use crate::error::{Error, Result};
use crate::numerics::solver::Newton;
use crate::numerics::spectral::{Axis, Bases, Decay};
use crate::physics::thermodynamics::smarr;
use crate::run::{Control, Stage};

/// The coarser solutions that are compared with the given one.
const STAGES: u32 = 7;
const LEAST_DIGITS: f64 = 2.0;

pub(crate) struct Diagnostics {
    /// log₁₀ of the constraint at each node off the horizon. The places are in units of L.
    pub nodes: Vec<NodeValue<f64>>,
    /// For each patch, the envelope of its coefficients along either axis.
    pub decays: Vec<[Decay; 2]>,
    pub stages: Vec<Coarser>,
}

/// The same point of the branch on a coarser grid.
pub(crate) struct Coarser {
    /// The mean over all patches and directions.
    pub points: f64,
    pub log10_residue: f64,
    pub log10_smarr: f64,
}

pub(super) fn diagnose<T: Real, L: Discretisation>(
    fields: &Fields<T, L>,
    summary: &Record<L::Family>,
    control: &Control,
) -> Result<Diagnostics> {
    let bases = Bases::new(fields.length.context());
    let nodes = L::mesh(fields, &bases).constraint(&fields.values(&bases), &control.cancel)?;
    let in_log10 = |NodeValue { patch, place, value }: NodeValue<T>| NodeValue {
        patch,
        place: place.map(|part| part / fields.length.to_f64()),
        value: value.log10_abs(),
    };
    let nodes = nodes.into_iter().map(in_log10).collect();

    let series = fields.layout.grids().into_iter().zip(&fields.series);
    let series: Vec<_> = series.filter(|(grid, _)| grid.axes != [Axis::SINGLE; 2]).collect();
    let decays = series.chunk_by(|one, other| one.0.patch == other.0.patch).map(|patch| {
        // A patch may hold lines beside its planes; the planes have the most coefficients.
        let size = |series: &Matrix<T>| series.view().entries().len();
        let most = patch.iter().map(|(_, series)| size(series)).max();
        let planes =
            patch.iter().map(|(_, series)| *series).filter(|series| Some(size(series)) == most);
        let planes: Vec<_> = planes.cloned().collect();
        [0, 1].map(|axis| Decay::of(&planes, axis))
    });

    let known =
        (-summary.field_error.log10()).min(T::digits(bases.context)).max(LEAST_DIGITS + 1.0);
    let mut stages = Vec::new();
    for stage in 0..STAGES {
        let digits =
            LEAST_DIGITS + (known - LEAST_DIGITS) * f64::from(stage) / f64::from(STAGES - 1);
        let [from, to] =
            [stage, stage + 1].map(|done| (f64::from(done) / f64::from(STAGES)).powi(3));
        let control =
            control.part(from, to).begin(Stage::Coarsening { digits: digits.round() as u32 })?;
        match coarser(fields, summary, [digits, known], &bases, &control) {
            Ok(stage) => stages.push(stage),
            // The grid is too coarse for Newton's method, or too fine for the scheme.
            Err(Error::Solver(_) | Error::SchemeFailed(_)) => {}
            Err(error) => return Err(error),
        }
    }
    Ok(Diagnostics { nodes, decays: decays.collect(), stages })
}

/// Solves again at a resolution for `digits`.
fn coarser<T: Real, L: Discretisation>(
    fields: &Fields<T, L>,
    summary: &Record<L::Family>,
    [digits, known_digits]: [f64; 2],
    bases: &Bases<T>,
    control: &Control,
) -> Result<Coarser> {
    let is_shortcut = L::is_shortcut(summary);
    let position = if is_shortcut { 0.0 } else { L::Family::position(&summary.quantities) };
    let refinement =
        Refinement { position, digits, final_digits: digits, known_digits, strictly_finer: false };
    let guess = L::refined(fields, &refinement)?.resample(fields, bases);
    let (mesh, mut u) = (L::mesh(&guess, bases), guess.values(bases));
    // A solution that needed no Newton's method gets none here: its series are only cut.
    if !is_shortcut {
        let (system, _) =
            mesh.system(&L::Family::parameter(&summary.target, bases.context), &control.cancel)?;
        u = Newton::new(digits + 4.0, digits - 1.0).solve(&system, u, control)?.solution;
    }
    let quantities = mesh.quantities(&u, &u);
    let axes = guess.layout.grids().into_iter().flat_map(|grid| grid.axes);
    let points: Vec<usize> = axes.map(|axis| axis.points).filter(|&points| points > 1).collect();
    Ok(Coarser {
        points: points.iter().sum::<usize>() as f64 / points.len() as f64,
        log10_residue: L::residue(&guess.with_values(&u, bases), fields, bases).log10_abs(),
        log10_smarr: smarr(fields.d(), &L::Family::COMMON.map(|of| quantities[of].value.clone()))
            .log10_abs(),
    })
}
