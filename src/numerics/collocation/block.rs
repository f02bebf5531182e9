//! One equation at a set of points.

use std::sync::Arc;

use blackstring_precision::{Dd, Dual, Real, Scalar};

use super::sampler::Sampler;
use crate::error::Result;
use crate::numerics::spectral::Narrow;
use crate::run::{CancelToken, Spread, joined};

/// Points that one task takes: enough to outweigh handing it to a thread.
const POINTS_A_TASK: usize = 128;
/// The samples that one evaluation in f64 varies. They share the work on its values.
const SAMPLES_A_PASS: usize = 4;

/// Equations that hold at a point. They hold no real numbers, so they serve every number type.
pub(crate) trait Equation: Send + Sync + 'static {
    /// Appends the residuals, given the point's fixed `data` and one sample for each sampler.
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>);
}

/// Σ dataᵢ · sampleᵢ, plus one more datum if there is one.
pub(crate) struct Linear;

impl Equation for Linear {
    fn residuals<S: Scalar>(&self, data: &[S], samples: &[S], out: &mut Vec<S>) {
        let constant = data.get(samples.len()).cloned().unwrap_or_else(|| data[0].constant(0));
        out.push(samples.iter().zip(data).fold(constant, |sum, (u, weight)| sum + u.times(weight)));
    }
}

/// An [`Equation`] in the types that one working precision needs.
pub(super) trait Instance<T>: Send + Sync {
    fn plain(&self, data: &[T], samples: &[T], out: &mut Vec<T>);
    fn dual(&self, data: &[Dual<T, 1>], samples: &[Dual<T, 1>], out: &mut Vec<Dual<T, 1>>);
    fn sensitivities(&self, data: &[T], samples: &[T], out: &mut Vec<T>);
    fn in_f64(self: Arc<Self>) -> Arc<dyn Instance<f64>>;
    fn in_dd(self: Arc<Self>) -> Arc<dyn Instance<Dd>>;
}

impl<T: Real, E: Equation> Instance<T> for E {
    fn plain(&self, data: &[T], samples: &[T], out: &mut Vec<T>) {
        self.residuals(data, samples, out);
    }

    fn dual(&self, data: &[Dual<T, 1>], samples: &[Dual<T, 1>], out: &mut Vec<Dual<T, 1>>) {
        self.residuals(data, samples, out);
    }

    fn sensitivities(&self, data: &[T], samples: &[T], out: &mut Vec<T>) {
        // A wider type seldom makes a Jacobian, and would not repay another copy of the equation.
        if const { size_of::<T>() == size_of::<f64>() } {
            sensitivities::<T, SAMPLES_A_PASS>(self, data, samples, out);
        } else {
            sensitivities::<T, 1>(self, data, samples, out);
        }
    }

    fn in_f64(self: Arc<Self>) -> Arc<dyn Instance<f64>> {
        self
    }

    fn in_dd(self: Arc<Self>) -> Arc<dyn Instance<Dd>> {
        self
    }
}

/// Appends ∂residual/∂sample at one point, by sample and then by residual. Each pass varies `N` samples.
fn sensitivities<T: Real, const N: usize>(
    equation: &impl Equation,
    data: &[T],
    samples: &[T],
    out: &mut Vec<T>,
) {
    let (mut inputs, mut residuals) = (fixed::<T, N>(data, samples), Vec::new());
    let (data, duals) = inputs.split_at_mut(data.len());
    for first in (0..samples.len()).step_by(N) {
        let varied = first..samples.len().min(first + N);
        for index in varied.clone() {
            duals[index].slopes[index - first] = samples[0].constant(1);
        }
        residuals.clear();
        equation.residuals(data, duals, &mut residuals);
        for index in varied {
            duals[index].slopes[index - first] = samples[0].constant(0);
            for residual in &residuals {
                out.push(residual.slopes[index - first].clone());
            }
        }
    }
}

/// Two lists one after the other, as values that do not vary.
fn fixed<T: Real, const N: usize>(first: &[T], second: &[T]) -> Vec<Dual<T, N>> {
    let mut all = Vec::with_capacity(first.len() + second.len());
    for list in [first, second] {
        all.extend(list.iter().cloned().map(Dual::fixed));
    }
    all
}

/// An equation, the points where it holds, and the rows of the system that it fills.
pub(crate) struct Block<T> {
    equation: Arc<dyn Instance<T>>,
    pub(super) samplers: Vec<Sampler<T>>,
    /// The data of each point in turn.
    data: Vec<T>,
    /// For each residual of the equation, its row at each point.
    pub(super) rows: Vec<Vec<usize>>,
}

impl<T: Real> Block<T> {
    /// A row should have the index of the unknown that it mainly fixes. Where several points, or
    /// several blocks, name one row, it is their sum.
    pub fn new(
        equation: impl Equation,
        samplers: Vec<Sampler<T>>,
        data: Vec<T>,
        rows: Vec<Vec<usize>>,
    ) -> Self {
        Self { equation: Arc::new(equation), samplers, data, rows }
    }

    pub(super) fn points(&self) -> usize {
        self.rows[0].len()
    }

    pub(super) fn in_f64(&self) -> Block<f64> {
        self.lowered(self.equation.clone().in_f64())
    }

    pub(super) fn in_dd(&self) -> Block<Dd> {
        self.lowered(self.equation.clone().in_dd())
    }

    fn lowered<N: Narrow>(&self, equation: Arc<dyn Instance<N>>) -> Block<N> {
        Block {
            equation,
            samplers: self.samplers.iter().map(Sampler::lowered).collect(),
            data: self.data.iter().map(|datum| N::from_real((), datum)).collect(),
            rows: self.rows.clone(),
        }
    }

    /// Reads every sampler, then runs `visit` on the data and the samples of each point. It
    /// appends what the point gives, which is `count` numbers.
    fn visit<S: Scalar>(
        &self,
        (count, cancel): (usize, &CancelToken),
        read: impl Fn(&Sampler<T>) -> Vec<S> + Sync + Send,
        visit: impl Fn(&[T], &[S], &mut Vec<T>) + Sync,
    ) -> Result<Vec<T>> {
        let points = self.points();
        let samplers_a_task = POINTS_A_TASK.div_ceil(points.max(1)) * 2;
        let read = |sampler| cancel.check().map(|()| read(sampler));
        let readings: Vec<Vec<S>> =
            self.samplers.iter().spread_by(samplers_a_task, read).collect::<Result<_>>()?;
        let width = self.data.len() / points.max(1);
        let task = |task: usize| {
            cancel.check()?;
            let own = task * POINTS_A_TASK..points.min((task + 1) * POINTS_A_TASK);
            let mut out = Vec::with_capacity(count * own.len());
            let mut samples = Vec::new();
            for point in own {
                samples.clear();
                samples.extend(readings.iter().map(|all| all[point.min(all.len() - 1)].clone()));
                visit(&self.data[point * width..][..width], &samples, &mut out);
            }
            Ok(out)
        };
        let parts: Vec<Vec<T>> =
            (0..points.div_ceil(POINTS_A_TASK)).spread(task).collect::<Result<_>>()?;
        Ok(joined(parts))
    }

    /// The residuals, point by point.
    pub(super) fn residuals(&self, u: &[T], cancel: &CancelToken) -> Result<Vec<T>> {
        self.visit(
            (self.rows.len(), cancel),
            |sampler| sampler.read_centred(u),
            |data, samples, out| self.equation.plain(data, samples, out),
        )
    }

    /// The derivatives of the residuals along `v`, point by point.
    pub(super) fn variations(&self, u: &[T], v: &[T], cancel: &CancelToken) -> Result<Vec<T>> {
        self.visit(
            (self.rows.len(), cancel),
            |sampler| sampler.read_along(u, v),
            |data, samples, out| {
                let mut duals = Vec::new();
                self.equation.dual(&fixed(data, &[]), samples, &mut duals);
                out.extend(duals.into_iter().map(|Dual { slopes: [slope], .. }| slope));
            },
        )
    }

    /// ∂residual/∂sample, by point, then sampler, then residual.
    pub(super) fn sensitivities(&self, u: &[T], cancel: &CancelToken) -> Result<Vec<T>> {
        self.visit(
            (self.rows.len() * self.samplers.len(), cancel),
            |sampler| sampler.read(u),
            |data, samples, out| self.equation.sensitivities(data, samples, out),
        )
    }
}
