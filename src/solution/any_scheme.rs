//! The traits of `finished.rs`, for any layout.

use std::sync::Arc;

use blackstring_precision::{Bits, Dual, Matrix, Mp, Real, Scalar};
use serde_json::Value;

#[cfg(feature = "plot")]
use super::diagnostics::{Diagnostics, diagnose};
use super::finished::{FieldSampler, Finished, Method, RoughSolution, Stored};
use super::places::Place;
use super::remeasure::{Remeasured, remeasure};
use crate::accuracy::afford;
use crate::continuation::{
    Atlas, Discretisation, Family, Fields, Grid, Parameter, PointCost, Record, Seed, Setting,
    Solved, Table, Walker, refine,
};
use crate::error::{Error, Result};
use crate::json;
use crate::numerics::spectral::Bases;
use crate::run::{Control, Precision, Spread, in_extended_precision, in_precision};

fn finished<L: Discretisation>(Solved { summary, fields }: Solved<L>) -> Finished<L::Family> {
    Finished { summary, fields: Arc::new(fields) }
}

/// The scheme whose layout is `L`.
pub(super) const fn method_of<F: Family, L: Discretisation<Family = F>>() -> Method<F> {
    Method {
        scheme: L::SCHEME,
        admit: L::admit,
        afford: |dim, target, goal, control| {
            // A shortcut loses no digits to the singular Jacobian, however near that is.
            let position =
                if F::is_singular(target) { 0.0 } else { F::rough_position(dim, target) };
            afford(&PointCost::<L>::new(dim, position), goal, control)
        },
        threshold: |dim, goal, control| {
            afford(&L::threshold_cost(dim)?, goal, control)?;
            L::threshold(dim, goal, control)
        },
        has_shortcut: L::has_shortcut,
        shortcut_cost: L::shortcut_cost,
        shortcut: |setting, target| Ok(L::shortcut(setting, target)?.map(finished)),
        start: |Setting { dim, length, control, .. }, goal| {
            Ok(Arc::new(Walker::<L>::start(*dim, length.to_f64(), goal, control)?))
        },
        assemble: |dim, length, layout, series| {
            let layout: L = json::from_value(layout)
                .map_err(|cause| Error::BadInput(format!("its layout is damaged: {cause}")))?;
            layout.validate(dim).map_err(|cause| Error::BadInput(cause.into()))?;
            Ok(Arc::new(Fields { dim, length, series: series(&layout.grids())?, layout }))
        },
        explain: L::explain,
    }
}

impl<F: Family, L: Discretisation<Family = F>> RoughSolution<F> for Walker<L> {
    fn quantities(&self) -> &Table<F, Dual<f64, 1>> {
        &self.quantities
    }

    fn advance(
        &self,
        goal: Parameter<F::ParameterKind, f64>,
        control: &Control,
    ) -> Result<Arc<dyn RoughSolution<F>>> {
        Ok(Arc::new(Walker::advance(self.clone(), goal, control)?))
    }

    fn refine(&self, target: &F::Target, setting: &Setting) -> Result<Finished<F>> {
        refine(self.seed(), target, setting).map(finished)
    }
}

impl<F: Family, L: Discretisation<Family = F>> Stored<F> for Fields<Mp, L> {
    fn length(&self) -> &Mp {
        &self.length
    }

    fn layout(&self) -> Value {
        serde_json::to_value(&self.layout).unwrap_or_default()
    }

    fn series(&self) -> Vec<(Grid, &Matrix<Mp>)> {
        self.layout.grids().into_iter().zip(&self.series).collect()
    }

    fn jump(&self) -> Mp {
        L::jump(self)
    }

    fn with_sampler(&self, precision: Precision, work: &mut dyn FnMut(FieldSampler<'_>)) {
        in_extended_precision!(precision, |T, context| {
            let fields = self.convert::<T>(context);
            let metric = L::metric(&fields, &Bases::new(context));
            let at = |[outwards, y]: &Place| {
                let y = T::from_real(context, y).times(&fields.length);
                let values = metric(&T::from_real(context, outwards), &y);
                values.map(|value| Mp::from_real(Bits::new(precision.bits()), &value))
            };
            work(&|places| places.iter().spread(at).collect());
        });
    }

    fn with_atlas(&self, precision: Precision, work: &mut dyn FnMut(&dyn Atlas)) {
        in_extended_precision!(precision, |T, context| {
            let fields = self.convert::<T>(context);
            work(L::atlas(&fields, &Bases::new(context)).as_ref());
        });
    }

    fn remeasure(&self, summary: &Record<F>, control: &Control) -> Result<Remeasured<F>> {
        in_precision!(summary.precision, |T, context| remeasure(
            &self.convert::<T>(context),
            summary,
            control
        ))
    }

    #[cfg(feature = "plot")]
    fn diagnostics(&self, summary: &Record<F>, control: &Control) -> Result<Diagnostics> {
        in_precision!(summary.precision, |T, context| diagnose(
            &self.convert::<T>(context),
            summary,
            control
        ))
    }

    fn rough_solution(
        &self,
        position: f64,
        control: &Control,
    ) -> Result<Arc<dyn RoughSolution<F>>> {
        Ok(Arc::new(Walker::resume(&self.convert(()), position, control)?))
    }

    fn alternative(&self) -> Option<Arc<dyn Stored<F>>> {
        let fields = L::alternative(&self.convert(()), &Bases::new(()))?;
        Some(Arc::new(fields.convert::<Mp>(Bits::new(53))))
    }

    fn refine(
        &self,
        position: f64,
        digits: f64,
        target: &F::Target,
        setting: &Setting,
    ) -> Result<Finished<F>> {
        refine(Seed { fields: self.clone(), position, digits }, target, setting).map(finished)
    }
}
