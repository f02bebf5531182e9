//! What all points of one branch share, and the way from there to any of them.

use std::marker::PhantomData;

use blackstring_precision::Bits;

use super::refine::{Seed, refine};
use super::target::MOST_DIGITS;
use super::walk::{WALK_DIGITS, Walker};
use super::{Solution, Target};
use crate::accuracy::{Estimate, Goal, Options};
use crate::error::Result;
use crate::scheme::Layout;

/// The digits that L has beyond the quantities, which depend on it like L^D at the most.
const LENGTH_GUARD: u32 = 4;

#[derive(Clone)]
pub(super) struct Setting<L> {
    pub dim: u32,
    pub length: Estimate,
    pub goal: Goal,
    pub options: Options,
    layout: PhantomData<L>,
}

impl<L: Layout> Setting<L> {
    /// Checks the request, for points up to `furthest`, and computes L_GL.
    pub fn new(dim: u32, furthest: &Target, options: &Options) -> Result<Self> {
        Self::with_goal(dim, furthest, Goal::new(options, MOST_DIGITS)?, options)
    }

    pub fn with_goal(dim: u32, furthest: &Target, goal: Goal, options: &Options) -> Result<Self> {
        L::admit(dim, 0.0)?;
        L::admit(dim, furthest.rough_b0(dim) - 2.0)?;
        options.announce(format_args!("computing L_GL"));
        // λ near the uniform string has up to six more digits than it shows.
        let digits = goal.digits + LENGTH_GUARD + 6;
        let length_goal = Goal { digits, required: digits, precision: None };
        let (threshold, _) = L::threshold(dim, &length_goal, &options.quiet())?;
        Ok(Self {
            dim,
            length: threshold.l_gl,
            goal,
            options: options.clone(),
            layout: PhantomData,
        })
    }

    /// A rough solution at `target`, from a cold start.
    pub fn walk(&self, target: &Target) -> Result<Walker<L>> {
        let goal = target.parameter(());
        Walker::start(self.dim, self.length.to_f64(), goal)?.advance(goal, &self.options)
    }

    /// Refines a seed, and holds the result to the goal and to its checks.
    pub fn finish(&self, seed: Seed<L>, target: &Target) -> Result<Solution> {
        let b0 = seed.b0;
        let (solution, reached) = refine(seed, target, &self.length, &self.goal, &self.options)?;
        self.goal.accept(reached)?;
        solution.checks.require_within(&solution.field_error, b0)?;
        Ok(solution)
    }

    pub fn solve(&self, target: &Target) -> Result<Solution> {
        self.finish(self.walk(target)?.seed(), target)
    }
}

impl<L: Layout> Walker<L> {
    pub fn seed(&self) -> Seed<L> {
        Seed { fields: self.fields.convert(Bits::new(53)), b0: self.b0(), digits: WALK_DIGITS }
    }
}
