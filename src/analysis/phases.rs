//! Where the localized holes and the uniform strings take over from each other.

use blackstring_precision::{Bits, Dual, Mp, Scalar};
use serde::{Serialize, Serializer};
use serde_json::json;

use crate::accuracy::Estimate;
use crate::continuation::{Family, Record, Waypoints};
use crate::error::Result;
use crate::family::hole::{HoleQuantities, Holes};
use crate::physics::thermodynamics::{entropy_ratio, free_energy_ratio};
use crate::run::{Krylov, Options, Precision, Scheme};
use crate::search::{Survey, first_root};
use crate::solution::{Request, heading};

/// The holes at the two phase transitions. Smaller holes win, and beyond them the uniform string.
///
/// It serialises to the JSON of `blackstring phases`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Phases {
    /// The dimension of spacetime.
    pub dim: u32,
    /// The hole that has the entropy of the uniform string of its mass.
    pub microcanonical: HoleQuantities<Estimate>,
    /// The hole that has the free energy of the uniform string of its temperature.
    pub canonical: HoleQuantities<Estimate>,
    /// The wider of the types that they were computed in.
    pub precision: Precision,
    /// The linear iteration that ran.
    pub krylov: Krylov,
}

impl Serialize for Phases {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let mut json =
            heading(Holes::NAME, self.dim, Scheme::Polar, self.precision, Some(self.krylov));
        json["microcanonical"] = json!({ "quantities": self.microcanonical });
        json["canonical"] = json!({ "quantities": self.canonical });
        json.serialize(serializer)
    }
}

/// The `saved` branches spare solving, as far as they have the digits.
pub(crate) fn phases(dim: u32, saved: &[&[Record<Holes>]], options: &Options) -> Result<Phases> {
    let (d, beyond) = (dim as i32 - 3, Holes::with_pinch(1)?);
    let request = Request::<Holes>::new(dim, &beyond, options)?;
    let (bits, control) = (Bits::new(8 * request.goal.digits + 256), request.control.clone());
    let mut survey = Survey::new(Request { control: control.part(0.0, 0.5), ..request }, bits)?;
    saved.iter().for_each(|points| survey.adopt(points));
    type Quantities = HoleQuantities<Dual<Mp, 1>>;
    let entropy = |of: &Quantities| entropy_ratio(d, [&of.mass, &of.entropy]).ln();
    let free_energy =
        |of: &Quantities| free_energy_ratio(d, [&of.mass, &of.temperature, &of.entropy]).ln();
    let first = first_root(&mut survey, &entropy, None)?.summary;
    survey.request.control = control.part(0.5, 1.0);
    let found = [first, first_root(&mut survey, &free_energy, None)?.summary];
    let precision = std::cmp::max_by_key(found[0].precision, found[1].precision, |of| of.bits());
    let [microcanonical, canonical] = [0, 1].map(|index| found[index].quantities.clone());
    let krylov = found[0].krylov.max(found[1].krylov).unwrap_or_default();
    Ok(Phases { dim, microcanonical, canonical, precision, krylov })
}
