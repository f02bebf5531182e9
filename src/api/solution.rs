//! One solution.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use blackstring_precision::Decimal;

use super::family::Family;
use crate::accuracy::{Estimate, Residual};
use crate::analysis::{self, Mode, Perturbation, Spectrometer, Spectrum};
use crate::continuation::{Checks, Estimates, Record, specific_heat};
use crate::disk::write_atomically;
use crate::error::Result;
use crate::family::hole::Holes;
use crate::family::string::Strings;
use crate::report::{Report, Reported, serialize_as_report};
use crate::run::Options;
use crate::solution::{self, Components, CrossCheck, Exact, Finished, Horizon, Points, Unit};
use crate::store::{Source, read_solution, write_solution};
use crate::table::read_coordinates;

/// A solution: its quantities with their error bounds, its checks, and its metric.
///
/// It serialises to the JSON of `blackstring solve`. [`SolutionOf::to_json`] gives the whole file.
#[derive(Clone, Debug)]
pub struct SolutionOf<F: Family>(pub(crate) Finished<F>);

/// A black string. Its points are r ≥ 1 and any z, and its waist is at z = L/2.
pub type Solution = SolutionOf<Strings>;

/// A localized black hole. Its points are x ≥ 0 and any y, in -A dt² + (dx² + dy²)/B + (1 + x²) C dΩ².
/// The line x = 0 is the horizon about its equator y = 0, and the axis about y = L/2.
///
/// Where a row cannot hold the target that was asked for, as near the greatest mass, its `target` is a
/// [`HoleTarget::Position`](crate::HoleTarget::Position) beside it. The bounds hold for both.
pub type Hole = SolutionOf<Holes>;

/// All that is known of a [`Solution`] but its metric.
pub type Summary = Record<Strings>;

type PointReceiver<'a> = &'a mut dyn FnMut(&[Exact; 2], [Estimate; 3]) -> ControlFlow<()>;

serialize_as_report!(Solution, Hole);

impl<F: Family> Reported for SolutionOf<F> {
    fn fill(&self, report: &mut Report) {
        report.solution::<F>(self.summary());
    }
}

impl<F: Family> SolutionOf<F> {
    /// Everything but the metric.
    pub fn summary(&self) -> &Record<F> {
        &self.0.summary
    }

    /// The quantities.
    pub fn quantities(&self) -> &Estimates<F> {
        &self.summary().quantities
    }

    /// The checks.
    pub fn checks(&self) -> &Checks {
        &self.summary().checks
    }

    /// dM/dT along the branch, of the two ratios. There is none at the uniform string, or
    /// where the temperature is stationary within its bound.
    pub fn specific_heat(&self) -> Option<Estimate> {
        specific_heat::<F>(self.summary())
    }

    /// L, the length of the circle, in units of r₀. It has the digits of the fields, or more.
    pub fn length(&self) -> Result<Estimate> {
        let Self(Finished { summary, .. }) = self;
        solution::length(summary.dim, (1.0 - summary.field_error.log10()) as u32)
    }

    /// The fewest digits that any quantity has.
    pub fn digits(&self) -> f64 {
        F::digits(self.quantities())
    }

    /// Writes the solution as JSON, atomically and with no bit lost.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        self.write(path.as_ref())
    }

    #[inline(never)]
    fn write(&self, path: &Path) -> Result<()> {
        write_atomically(path, |out| write_solution(out, &self.0))
    }

    /// Reads a file, and checks its form and all that takes only milliseconds. The rest of its
    /// claims are for [`Self::verify`] to check.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(Source::File(path.as_ref()))
    }

    #[inline(never)]
    pub(super) fn read(source: Source<'_>) -> Result<Self> {
        read_solution(source).map(Self)
    }

    /// The text that [`Self::save`] writes.
    #[inline(never)]
    pub fn to_json(&self) -> String {
        let mut bytes = Vec::new();
        // Writing to memory cannot fail.
        let _ = write_solution(&mut bytes, &self.0);
        String::from_utf8(bytes).unwrap_or_default()
    }

    /// Like [`Self::load`], from the text of a file.
    pub fn from_json(text: &str) -> Result<Self> {
        Self::read(Source::Text(text))
    }

    /// Recomputes the equations' residuals, the quantities and the checks from the fields alone,
    /// then tests the error bounds against a finer solution. Returns the summary with the new checks.
    #[inline(never)]
    pub fn verify(&self, options: &Options) -> Result<Record<F>> {
        solution::verify(&self.0, &options.control.for_call())
    }

    /// Solves the same point with another scheme, or for a hole on another layout.
    /// It fails if they differ by more than their bounds.
    #[inline(never)]
    pub fn cross_check(&self, options: &Options) -> Result<CrossCheck> {
        solution::cross_check(&self.0, &options.control.for_call())
    }

    /// A bound on the error of A, B and C at any point, before they are rounded.
    pub fn metric_error(&self) -> Residual {
        Residual::new(&solution::metric_error::<F>(self.summary()))
    }

    /// A, B and C at each point, in units of r₀. The type says what these are.
    pub fn evaluate(&self, points: &[[Decimal; 2]]) -> Result<Vec<[Estimate; 3]>> {
        let rows = points.iter().map(|point| point.each_ref().map(Exact::from)).collect();
        let points = Points::with_rows(F::COORDINATES, [Unit::R0; 2], rows)?;
        let mut all = Vec::with_capacity(points.rows().len());
        self.evaluate_each(&points, &Options::default(), &mut |_, values| {
            all.push(values);
            ControlFlow::Continue(())
        })?;
        Ok(all)
    }

    /// Hands each point, with its A, B and C, to `each`, in order and until that breaks off.
    ///
    /// All points are checked before the first call, and few values are held at a time. Of
    /// `options`, the cancel token counts.
    #[inline(never)]
    pub fn evaluate_each(
        &self,
        points: &Points,
        options: &Options,
        each: PointReceiver<'_>,
    ) -> Result<()> {
        solution::evaluate(&self.0, points, each, &options.control.cancel)
    }

    /// Reads a table of points in this solution's coordinates, and says in a note how. It
    /// heeds the units, the cancel token and the memory of `options`.
    ///
    /// `columns` names each column in turn, as in `"_,z/L,r"`, and overrides the header.
    #[inline(never)]
    pub fn read_table(
        &self,
        source: &mut dyn Read,
        columns: Option<&str>,
        options: &Options,
    ) -> Result<Points> {
        read_coordinates(source, F::COORDINATES, columns, options)
    }

    /// The derivatives of A, B and C at each point: in the first coordinate, and in the
    /// second. They are in units of 1/r₀, whatever units the points have.
    #[inline(never)]
    pub fn derivatives(
        &self,
        points: &Points,
        options: &Options,
    ) -> Result<Vec<[[Estimate; 3]; 2]>> {
        solution::derivatives(&self.0, points, &options.control.for_call())
    }

    /// The metric's own components and their first derivatives at each point, in one form for
    /// strings and holes.
    #[inline(never)]
    pub fn components(&self, points: &Points, options: &Options) -> Result<Vec<Components>> {
        solution::components(&self.0, points, &options.control.for_call())
    }

    /// The horizon's shape at 2 to 100,000 `points`. It has the digits that the solution gives,
    /// unless `options` ask for more: the solution is then refined until every number has them.
    #[inline(never)]
    pub fn horizon(&self, points: u32, options: &Options) -> Result<Horizon> {
        solution::horizon(&self.0, points, options)
    }

    /// Kretschmann's scalar at each point, in units of r₀⁻⁴.
    #[inline(never)]
    pub fn kretschmann(&self, points: &Points, options: &Options) -> Result<Vec<Estimate>> {
        solution::kretschmann(&self.0, points, &options.control.for_call())
    }

    /// Every negative mode and every growth rate, to up to 30 digits, for D up to 15, λ up to 1e12 and an
    /// axis down to 1e-8. The solution is refined first if it has too few digits. A count that the branch's
    /// turning points contradict is an error. [`Options::bloch`] adds the modes of other periods.
    ///
    /// ```
    /// use blackstring::{Options, Target};
    ///
    /// let options = Options::default().digits(5);
    /// let found = blackstring::solve(5, &Target::beta_c("0.5")?, &options)?.modes(&options)?;
    /// assert_eq!(found.growth_rates[0].rounded(3).as_deref(), Some("0.0667"));
    /// assert_eq!((found.negative_modes.len(), found.stable.fixed_mass), (2, Some(false)));
    /// # Ok::<(), blackstring::Error>(())
    /// ```
    #[inline(never)]
    pub fn modes(&self, options: &Options) -> Result<Spectrum> {
        let (points, control) = (std::slice::from_ref(self.summary()), options.control.for_call());
        Spectrometer::<F>::new(points, options, &control)?.spectrum(&self.0, &control)
    }

    /// One of those modes at each point. The digits of `options` are those of its eigenvalue.
    #[inline(never)]
    pub fn mode(&self, mode: Mode, points: &Points, options: &Options) -> Result<Perturbation> {
        analysis::perturbation(&self.0, mode, points, options)
    }
}
