//! The traits of `finished.rs`, for any layout.

use std::marker::PhantomData;
use std::sync::Arc;

use blackstring_precision::{Bits, Dual, Matrix, Mp, Real, Scalar};
use serde_json::Value;

#[cfg(feature = "plot")]
use super::diagnostics::{Diagnostics, diagnose};
use super::finished::{
    FieldSampler, Finished, Method, PolarFamily, RoughSolution, SeriesReader, Stored,
};
use super::places::Place;
use super::remeasure::{Remeasured, remeasure};
use crate::accuracy::{Goal, afford};
use crate::continuation::{
    Atlas, Discretisation, Fields, Grid, Parameter, PointCost, Record, Seed, Setting, Solved,
    Table, Walker, refine,
};
use crate::error::{Error, Result};
use crate::json::describe;
use crate::numerics::spectral::Bases;
use crate::run::{Control, Precision, Scheme, Spread, in_extended_precision, in_precision};
use crate::uniform::Threshold;

/// The layout of one of a family's schemes.
pub(super) trait SchemeLayout<F: PolarFamily>: Discretisation<Family = F> {
    /// The same fields, if this is the layout of the polar scheme.
    fn polar(fields: &Fields<Mp, Self>) -> Option<&Fields<Mp, F::Layout>>;
}

fn finished<F: PolarFamily, L: SchemeLayout<F>>(solved: Solved<L>) -> Finished<F> {
    Finished { summary: solved.summary, fields: Arc::new(solved.fields) }
}

/// The ways that a scheme may take to a solution. A cross-check takes each on its own.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Cheaper,
    Newton,
    Series,
}

/// The scheme whose layout is `L`.
pub(super) struct MethodOf<L>(pub Way, pub PhantomData<fn() -> L>);

impl<F: PolarFamily, L: SchemeLayout<F>> Method<F> for MethodOf<L> {
    fn scheme(&self) -> Scheme {
        if self.0 == Way::Series { Scheme::Series } else { L::SCHEME }
    }

    fn admit(&self, dim: u32, target: &F::Target, goal: Goal) -> Result<Goal> {
        match self.0 {
            Way::Series => L::admit_shortcut(dim, target, goal),
            _ => L::admit(dim, target, goal),
        }
    }

    fn afford(&self, dim: u32, target: &F::Target, goal: Goal, control: &Control) -> Result<u64> {
        // A shortcut loses no digits to the singular Jacobian, however near that is.
        let position = if F::is_singular(target) { 0.0 } else { F::rough_position(dim, target) };
        afford(&PointCost::<L>::new(dim, position), goal, control)
    }

    fn afford_solving(
        &self,
        dim: u32,
        target: &F::Target,
        goal: Goal,
        control: &Control,
    ) -> Result<u64> {
        match L::shortcut_cost(dim, target).filter(|_| self.has_shortcut(dim, target, goal)) {
            Some(cost) => afford(cost.as_ref(), goal, control),
            None => self.afford(dim, target, goal, control),
        }
    }

    fn threshold(&self, dim: u32, goal: Goal, control: &Control) -> Result<(Threshold, f64)> {
        afford(&L::threshold_cost(dim)?, goal, control)?;
        L::threshold(dim, goal, control)
    }

    fn has_shortcut(&self, dim: u32, target: &F::Target, goal: Goal) -> bool {
        self.0 == Way::Series || self.0 == Way::Cheaper && L::has_shortcut(dim, target, goal)
    }

    fn shortcut(&self, setting: &Setting, target: &F::Target) -> Result<Option<Finished<F>>> {
        Ok(L::shortcut(setting, target)?.map(finished))
    }

    fn start(
        &self,
        Setting { dim, length, control, .. }: &Setting,
        goal: Parameter<F::ParameterKind, f64>,
    ) -> Result<Arc<dyn RoughSolution<F>>> {
        Ok(Arc::new(Walker::<L>::start(*dim, length.to_f64(), goal, control)?))
    }

    fn assemble(
        &self,
        dim: u32,
        length: Mp,
        layout: &Value,
        series: SeriesReader<'_>,
    ) -> Result<Arc<dyn Stored<F>>> {
        let damaged = |cause| format!("its layout is damaged: {}", describe(&cause));
        let layout = L::deserialize(layout).map_err(damaged).map_err(Error::BadInput)?;
        layout.validate(dim).map_err(|cause| Error::BadInput(cause.into()))?;
        Ok(Arc::new(Fields { dim, length, series: series(&layout.grids())?, layout }))
    }

    fn explain(&self, error: Error) -> Error {
        L::explain(error)
    }
}

impl<F: PolarFamily, L: SchemeLayout<F>> RoughSolution<F> for Walker<L> {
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

impl<F: PolarFamily, L: SchemeLayout<F>> Stored<F> for Fields<Mp, L> {
    fn polar(&self) -> Option<&Fields<Mp, F::Layout>> {
        L::polar(self)
    }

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
