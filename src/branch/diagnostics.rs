//! What a solution shows of its own discretisation.

use blackstring_precision::{Matrix, Mp, Real};

use super::Solution;
use super::near_uniform::is_near_uniform;
use crate::accuracy::in_precision;
use crate::physics::thermodynamics::smarr;
use crate::scheme::{Fields, Layout, Mesh, NodeValue, Refinement, with_fields};
use crate::solver::Newton;
use crate::spectral::{Bases, Decay};

/// The coarser solutions that are compared with the given one.
const STAGES: u32 = 7;
const LEAST_DIGITS: f64 = 2.0;

pub(crate) struct Diagnostics {
    /// log₁₀ of the constraint at each node off the horizon. The places are in units of L.
    pub nodes: Vec<NodeValue<f64>>,
    /// For each patch, the envelope of its coefficients along either axis.
    pub decays: Vec<[Decay; 2]>,
    pub stages: Vec<Stage>,
}

/// The same point of the branch on a coarser grid.
pub(crate) struct Stage {
    /// The mean over all patches and directions.
    pub points: f64,
    pub log10_residue: f64,
    pub log10_smarr: f64,
}

impl Solution {
    pub(crate) fn diagnostics(&self) -> Diagnostics {
        with_fields!(&self.fields, |fields| in_precision!(self.summary.precision, |T, context| {
            self.diagnose::<T, _>(fields, context)
        }))
    }

    fn diagnose<T: Real, L: Layout>(
        &self,
        stored: &Fields<Mp, L>,
        context: T::Context,
    ) -> Diagnostics {
        let (fields, bases) = (stored.convert::<T>(context), Bases::new(context));
        let nodes = L::mesh(&fields, &bases).constraint(&fields.values(&bases));
        let in_log10 = |NodeValue { patch, place, value }: NodeValue<T>| NodeValue {
            patch,
            place: place.map(|part| part / self.length()),
            value: value.log10_abs(),
        };

        let series: Vec<_> =
            fields.layout.grids().into_iter().zip(fields.series.iter().cloned()).collect();
        let decays = series.chunk_by(|one, other| one.0.patch == other.0.patch).map(|patch| {
            // A patch may hold lines beside its planes; the planes have the most coefficients.
            let size = |series: &Matrix<T>| series.view().entries().len();
            let most = patch.iter().map(|(_, series)| size(series)).max();
            let planes: Vec<_> = patch
                .iter()
                .map(|(_, series)| series)
                .filter(|series| Some(size(series)) == most)
                .cloned()
                .collect();
            [0, 1].map(|axis| Decay::of(&planes, axis))
        });

        let known =
            (-self.summary.field_error.log10()).min(T::digits(context)).max(LEAST_DIGITS + 1.0);
        let digits = |stage| {
            LEAST_DIGITS + (known - LEAST_DIGITS) * f64::from(stage) / f64::from(STAGES - 1)
        };
        Diagnostics {
            nodes: nodes.into_iter().map(in_log10).collect(),
            decays: decays.collect(),
            stages: (0..STAGES)
                .filter_map(|stage| self.stage(&fields, &bases, digits(stage), known))
                .collect(),
        }
    }

    /// Solves again at a resolution for `digits`, unless that is too coarse for Newton's method.
    fn stage<T: Real, L: Layout>(
        &self,
        fields: &Fields<T, L>,
        bases: &Bases<T>,
        digits: f64,
        known_digits: f64,
    ) -> Option<Stage> {
        let (target, b0) = (&self.summary.target, self.summary.b0().max(0.0));
        let refinement =
            Refinement { b0, digits, final_digits: digits, known_digits, strictly_finer: false };
        let layout = L::refined(fields, &refinement);
        layout.afford().ok()?;
        let guess = layout.resample(fields, bases);
        let (mesh, mut u) = (L::mesh(&guess, bases), guess.values(bases));
        // At the bifurcation the Jacobian is singular, so there the series are only cut.
        if !is_near_uniform(target) {
            let newton = Newton::new(digits + 4.0, digits - 1.0);
            u = newton.solve(&mesh.system(&target.parameter(bases.context)).0, u).ok()?.solution;
        }
        let quantities = mesh.reading(&u, &u).map(|dual| dual.value.clone()).quantities(fields.d());
        let points: Vec<usize> = layout
            .grids()
            .iter()
            .flat_map(|grid| grid.axes.map(|axis| axis.points))
            .filter(|&points| points > 1)
            .collect();
        Some(Stage {
            points: points.iter().sum::<usize>() as f64 / points.len() as f64,
            log10_residue: L::residue(&guess.with_values(&u, bases), fields, bases).log10_abs(),
            log10_smarr: smarr(fields.d(), &quantities).log10_abs(),
        })
    }
}
