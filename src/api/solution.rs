//! One solution.

use std::io::Read;
use std::ops::ControlFlow;
use std::path::Path;

use blackstring_precision::Decimal;
use serde::{Serialize, Serializer};

use crate::accuracy::{Estimate, Residual};
use crate::continuation::{Checks, Family, SummaryOf, specific_heat};
use crate::disk::write_atomically;
use crate::error::Result;
use crate::family::hole::{HoleQuantities, HoleTarget, Holes};
use crate::family::string::{Quantities, Strings, Target};
use crate::run::Options;
use crate::solution::{
    self, Components, CrossCheck, Exact, Finished, Horizon, Points, Solvable, Unit,
};
use crate::store::{Source, read_solution, write_solution};
use crate::table::read_coordinates;

/// All that is known of a [`Solution`] but its metric.
pub type Summary = SummaryOf<Target, Quantities<Estimate>>;

/// A black string: its quantities with their error bounds, its checks, and its metric.
///
/// [`Solution::evaluate`] takes r ≥ 1 and any z. The waist is at z = L/2.
///
/// It serialises to the JSON of `blackstring solve`. [`Solution::to_json`] gives the whole file.
#[derive(Clone, Debug)]
pub struct Solution(pub(crate) Finished<Strings>);

/// All that is known of a [`Hole`] but its metric.
///
/// Where a row cannot hold the target that was asked for, as near the greatest mass, `target` is a
/// [`HoleTarget::Position`] beside it. The bounds hold for both.
pub type HoleSummary = SummaryOf<HoleTarget, HoleQuantities<Estimate>>;

/// A localized black hole: its quantities with their error bounds, its checks, and its metric.
///
/// [`Hole::evaluate`] takes x ≥ 0 and any y, in -A dt² + (dx² + dy²)/B + (1 + x²) C dΩ². The line
/// x = 0 is the horizon about its equator y = 0, and the axis about y = L/2.
///
/// It serialises to the JSON of `blackstring solve`. [`Hole::to_json`] gives the whole file.
#[derive(Clone, Debug)]
pub struct Hole(pub(crate) Finished<Holes>);

macro_rules! methods {
    ($Type:ident, $Family:ident, $Summary:ident, $Quantities:ident) => {
        impl $Summary {
            /// dM/dT along the branch, of the two ratios. There is none at the uniform string, or
            /// where the temperature is stationary within its bound.
            pub fn specific_heat(&self) -> Option<Estimate> {
                specific_heat::<$Family>(self)
            }
        }

        impl $Type {
            /// Everything but the metric.
            pub fn summary(&self) -> &$Summary {
                &self.0.summary
            }

            /// The quantities.
            pub fn quantities(&self) -> &$Quantities<Estimate> {
                &self.summary().quantities
            }

            /// The checks.
            pub fn checks(&self) -> &Checks {
                &self.summary().checks
            }

            /// L, the length of the circle, in units of r₀. It has the digits of the fields, or more.
            pub fn length(&self) -> Result<Estimate> {
                let Self(Finished { summary, .. }) = self;
                solution::length(summary.dim, (1.0 - summary.field_error.log10()) as u32)
            }

            /// The fewest digits that any quantity has.
            pub fn digits(&self) -> f64 {
                $Family::digits(self.quantities())
            }

            /// Writes the solution as JSON, atomically and with no bit lost.
            pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
                self.write(path.as_ref())
            }

            fn write(&self, path: &Path) -> Result<()> {
                write_atomically(path, |out| write_solution(out, &self.0))
            }

            /// Reads a file, and checks its form and all that takes only milliseconds. The rest of its
            /// claims are for [`Self::verify`] to check.
            pub fn load(path: impl AsRef<Path>) -> Result<Self> {
                Self::read(Source::File(path.as_ref()))
            }

            fn read(source: Source<'_>) -> Result<Self> {
                read_solution(source).map(Self)
            }

            /// The text that [`Self::save`] writes.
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
            pub fn verify(&self, options: &Options) -> Result<$Summary> {
                solution::verify(&self.0, &options.control.for_call())
            }

            /// [`Self::verify`], as a solution with the new checks.
            pub fn verified(&self, options: &Options) -> Result<Self> {
                Ok(Self(Finished { summary: self.verify(options)?, fields: self.0.fields.clone() }))
            }

            /// Solves the same point with another scheme, or for a hole on another layout.
            /// It fails if they differ by more than their bounds.
            pub fn cross_check(&self, options: &Options) -> Result<CrossCheck> {
                solution::cross_check(&self.0, &options.control.for_call())
            }

            /// A bound on the error of A, B and C at any point, before they are rounded.
            pub fn metric_error(&self) -> Residual {
                Residual::new(&solution::metric_error::<$Family>(self.summary()))
            }

            /// A, B and C at each point, in units of r₀. The type says what these are.
            pub fn evaluate(&self, points: &[[Decimal; 2]]) -> Result<Vec<[Estimate; 3]>> {
                let rows = points.iter().map(|point| point.each_ref().map(Exact::from)).collect();
                let points = Points::with_rows($Family::COORDINATES, [Unit::R0; 2], rows)?;
                let mut all = Vec::with_capacity(points.rows().len());
                self.evaluate_each(&points, |_, values| {
                    all.push(values);
                    ControlFlow::Continue(())
                })?;
                Ok(all)
            }

            /// Hands each point, with its A, B and C, to `each`, in order and until that breaks off.
            ///
            /// All points are checked before the first call, and few values are held at a time.
            pub fn evaluate_each(
                &self,
                points: &Points,
                each: impl FnMut(&[Exact; 2], [Estimate; 3]) -> ControlFlow<()>,
            ) -> Result<()> {
                self.evaluate_with(points, &Options::default(), each)
            }

            /// The same, until the cancel token of `options` is set.
            pub fn evaluate_with(
                &self,
                points: &Points,
                options: &Options,
                mut each: impl FnMut(&[Exact; 2], [Estimate; 3]) -> ControlFlow<()>,
            ) -> Result<()> {
                solution::evaluate(&self.0, points, &mut each, &options.control.cancel)
            }

            /// Reads a table of points in this solution's coordinates, and says in a note how. It
            /// heeds the units, the cancel token and the memory of `options`.
            ///
            /// `columns` names each column in turn, as in `"_,z/L,r"`, and overrides the header.
            pub fn read_table(
                &self,
                source: &mut dyn Read,
                columns: Option<&str>,
                options: &Options,
            ) -> Result<Points> {
                read_coordinates(source, $Family::COORDINATES, columns, options)
            }

            /// The derivatives of A, B and C at each point: in the first coordinate, and in the
            /// second. They are in units of 1/r₀, whatever units the points have.
            pub fn derivatives(
                &self,
                points: &Points,
                options: &Options,
            ) -> Result<Vec<[[Estimate; 3]; 2]>> {
                solution::derivatives(&self.0, points, &options.control.for_call())
            }

            /// The metric's own components and their first derivatives at each point, in one form for
            /// strings and holes.
            pub fn components(
                &self,
                points: &Points,
                options: &Options,
            ) -> Result<Vec<Components>> {
                solution::components(&self.0, points, &options.control.for_call())
            }

            /// The horizon's shape at 2 to 100,000 `points`. It has the digits that the solution gives,
            /// unless `options` ask for more: the solution is then refined until every number has them.
            pub fn horizon(&self, points: u32, options: &Options) -> Result<Horizon> {
                solution::horizon(&self.0, points, options)
            }

            /// Kretschmann's scalar at each point, in units of r₀⁻⁴.
            pub fn kretschmann(&self, points: &Points, options: &Options) -> Result<Vec<Estimate>> {
                solution::kretschmann(&self.0, points, &options.control.for_call())
            }
        }

        impl Serialize for $Type {
            fn serialize<S: Serializer>(&self, out: S) -> std::result::Result<S::Ok, S::Error> {
                solution::report::<$Family>(self.summary()).serialize(out)
            }
        }
    };
}

methods!(Solution, Strings, Summary, Quantities);
methods!(Hole, Holes, HoleSummary, HoleQuantities);
