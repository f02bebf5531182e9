//! From ratios to the units of the circle, in which most papers give their results.

use blackstring_precision::{Bits, Mp, Real, Scalar};
use rug::Rational;

use super::places::length;
use crate::accuracy::Estimate;
use crate::error::{Result, require_within};
use crate::physics::names::listed;
use crate::physics::thermodynamics::uniform_units;

/// The digits that the factors have beyond those of what they convert.
const GUARD_DIGITS: u32 = 8;

/// Converts ratios to GM/L^(D-3), n, TL and GS/L^(D-2), and lengths to lengths over L.
///
/// ```
/// use blackstring::{Circle, Options};
///
/// let merger = blackstring::merger(5, &Options::default().digits(6))?;
/// let mass = Circle::new(5, 6)?.convert("mass", &merger.mass);
/// assert_eq!(mass.rounded(5).as_deref(), Some("0.11694"));
/// # Ok::<(), blackstring::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Circle {
    d: i32,
    digits: u32,
    length: Mp,
}

/// The power of a length that the quantity of this name is, if it is no thermodynamic one.
fn length_power(name: &str) -> i32 {
    if name == "h_sphere" {
        return 2;
    }
    let is_derivative = name.starts_with("d1_g_") || name.starts_with("d2_g_");
    let own = listed(name).filter(|listed| !listed.subject.is_uniform());
    own.map_or(-i32::from(is_derivative), |listed| listed.power)
}

impl Circle {
    /// For D from 5 to 100, and for numbers of up to about these `digits`. More are rounded off.
    pub fn new(dim: u32, digits: u32) -> Result<Self> {
        require_within("the dimension", dim, 5..=100)?;
        require_within("the number of digits", digits, 1..=1000)?;
        let bits = Bits::new(4 * digits + 128);
        let length = Mp::from_decimal(bits, length(dim, digits + GUARD_DIGITS)?.value());
        Ok(Self { d: dim as i32 - 3, digits, length })
    }

    /// What the quantity of this name is multiplied by. It is 1 for a name that has no unit.
    pub(crate) fn factor(&self, name: &str) -> Rational {
        let [mass, temperature, entropy] = uniform_units(self.d, &self.length);
        let factor = match name {
            "mass" => mass,
            "temperature" => temperature,
            "entropy" => entropy,
            "specific_heat" => mass / temperature,
            "tension" => return Rational::from((1, self.d)),
            _ => self.length.powi(-length_power(name)),
        };
        factor.to_float().to_rational().unwrap_or_default()
    }

    /// The heading of the quantity of this name, as papers write it and `compare` reads it.
    pub fn heading(&self, name: &str) -> String {
        Self::heading_in(name, Some(self.d))
    }

    /// The same for this `d` = D - 3, or for any.
    pub(crate) fn heading_in(name: &str, d: Option<i32>) -> String {
        let power = |more: i32| d.map_or(format!("(D-{})", 3 - more), |d| (d + more).to_string());
        match name {
            "mass" => format!("GM/L^{}", power(0)),
            "tension" => "n".into(),
            "temperature" => "TL".into(),
            "entropy" => format!("GS/L^{}", power(1)),
            "specific_heat" => format!("GC/L^{}", power(1)),
            _ => match length_power(name) {
                0 => name.into(),
                1 => format!("{name}/L"),
                -1 => format!("{name}*L"),
                power @ 2.. => format!("{name}/L^{power}"),
                power => format!("{name}*L^{}", -power),
            },
        }
    }

    /// A quantity or its slope, by its name in JSON, such as `"mass"` or `"kretschmann"`. One that
    /// has no unit comes back as it is.
    pub fn convert(&self, name: &str, ratio: &Estimate) -> Estimate {
        let factor = self.factor(name);
        if factor == 1 || *ratio == Estimate::exact(0) {
            ratio.clone()
        } else {
            ratio.scaled(&factor, self.digits + GUARD_DIGITS / 2)
        }
    }
}
