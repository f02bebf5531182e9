//! What a certificate holds.

use super::check::Step;
use super::enclosure::Enclosure;

/// A claim and its hints, within their limits but not yet proved.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contents {
    pub dim: u32,
    pub l_gl: Enclosure,
    pub k_gl: Enclosure,
    pub steps: Vec<Step>,
}
