//! Figures of a branch or of a solution.
