//! Computing strings.

use std::fmt;

use blackstring_precision::Decimal;

use super::solution::{Solution, Summary};
use crate::accuracy::{Estimate, Goal};
use crate::analysis::{self, Merger, SpiralOf, TurningPointOf};
use crate::branch::Solutions;
use crate::error::{Result, require_within};
use crate::family::string::{Quantities, Quantity, Strings, Target};
use crate::run::{CancelToken, Options};
use crate::search;
use crate::solution::{Request, Solvable};
use crate::uniform::Threshold;

/// A place where one quantity is stationary along the branch of strings.
pub type TurningPoint = TurningPointOf<Quantity, Quantities<Estimate>>;

/// What a branch of strings shows of its approach to the merger.
pub type Spiral = SpiralOf<TurningPoint>;

impl Spiral {
    /// Analyses the points of one branch, given by rising λ.
    pub fn of(points: &[Summary]) -> Self {
        analysis::spiral::<Strings>(points, &CancelToken::new())
    }

    /// The same, with sharper fits: it computes the merger point too, to the digits that they can use.
    pub fn with_merger(points: &[Summary], options: &Options) -> Result<Self> {
        analysis::spiral_with_merger::<Strings>(points, &options.control.for_call())
    }
}

/// L_GL and k_GL, for D from 5 to 100 and up to 300 digits.
///
/// ```
/// let found = blackstring::threshold(6, &blackstring::Options::default())?;
/// assert_eq!(found.l_gl.rounded(10).as_deref(), Some("4.951615420"));
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn threshold(dim: u32, options: &Options) -> Result<Threshold> {
    require_within("the dimension", dim, 5..=100)?;
    let (goal, method) = (Goal::new(options, 300)?, Strings::method(options.scheme)?);
    let found = (method.threshold)(dim, goal, &options.control.for_call());
    let accepted = found.and_then(|(threshold, reached)| goal.accept(reached).map(|()| threshold));
    accepted.map_err(|error| (method.explain)(error))
}

/// The black string at `target`, for D from 5 to 15 and up to 100 digits.
///
/// ```
/// use blackstring::{Options, Target};
///
/// let string = blackstring::solve(6, &Target::beta_c("0.5")?, &Options::default().digits(8))?;
/// assert_eq!(string.quantities().mass.rounded(5).as_deref(), Some("1.2407"));
/// assert!(string.checks().smarr.is_below(8));
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn solve(dim: u32, target: &Target, options: &Options) -> Result<Solution> {
    Request::new(dim, target, options)?.solve(target).map(Solution)
}

/// Like [`solve`], but starts from a `known` solution of the same dimension and any precision.
///
/// One of the other scheme, or at the uniform string, saves nothing: the start is then cold.
pub fn solve_from(
    dim: u32,
    target: &Target,
    known: &Solution,
    options: &Options,
) -> Result<Solution> {
    let request = Request::new(dim, target, options)?.starting_from(Some(&known.0))?;
    request.prepare()?.solve(target, Some(&known.0)).map(Solution)
}

/// The first string, counted from the uniform one, whose mass, temperature, entropy or tension is
/// `value`, in the units of `options`. If there is none, the error gives the range, and if there are
/// more, a note says how many.
///
/// Its `target` is a β_c beside that string's, and its bounds hold for both. A `known` solution
/// saves work if it is the same string to fewer digits.
///
/// ```
/// use blackstring::{Options, Quantity};
///
/// let options = Options::default().digits(6);
/// let string = blackstring::solve_where(5, Quantity::Mass, &"1.5".parse()?, None, &options)?;
/// assert_eq!(string.quantities().mass.rounded(5).as_deref(), Some("1.5000"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn solve_where(
    dim: u32,
    quantity: Quantity,
    value: &Decimal,
    known: Option<&Solution>,
    options: &Options,
) -> Result<Solution> {
    solve_crossing(dim, quantity, value, 1, known, options)
}

/// Like [`solve_where`], for the string with this number among those that have the value, from 1.
pub fn solve_crossing(
    dim: u32,
    quantity: Quantity,
    value: &Decimal,
    crossing: u32,
    known: Option<&Solution>,
    options: &Options,
) -> Result<Solution> {
    let known = known.map(|known| &known.0);
    search::solve_where::<Strings>(dim, (quantity, value, crossing), known, options).map(Solution)
}

/// The merger point, for D from 5 to 15 and up to 100 digits.
///
/// It is a solution so deep that what is left to λ = ∞ is a small part of the bounds.
pub fn merger(dim: u32, options: &Options) -> Result<Merger> {
    analysis::merger::<Strings>(dim, options)
}

/// The solutions from the uniform string to a target, by rising λ. It ends after an error.
///
/// Each point depends on the request alone: not on the threads, nor on the points before it.
pub struct Branch(Solutions<Strings>);

impl Iterator for Branch {
    type Item = Result<Solution>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.resume()?.map(Solution))
    }
}

impl fmt::Debug for Branch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Branch").finish_non_exhaustive()
    }
}

/// Walks from the uniform string to `end`, closely enough to draw the spiral.
///
/// ```
/// use blackstring::{Options, Target};
///
/// let points = blackstring::branch(6, &Target::lambda("0.1")?, &Options::default().digits(4))?;
/// let masses: Vec<f64> = points.map(|point| Ok(point?.quantities().mass.to_f64())).collect::<blackstring::Result<_>>()?;
/// assert!(masses[0] == 1.0 && masses.is_sorted());
/// # Ok::<(), blackstring::Error>(())
/// ```
pub fn branch(dim: u32, end: &Target, options: &Options) -> Result<Branch> {
    Solutions::new(Request::for_branch(dim, end, options)?, end, &[]).map(Branch)
}
