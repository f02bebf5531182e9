//! From ratios to the units of the circle, in which most papers give their results.

use blackstring_precision::{Bits, Dual, Mp, Real, Scalar};
use rug::{Float, Rational};
use serde::Deserialize;
use serde_json::{Value, json};

use super::places::length;
use crate::accuracy::{Estimate, PROPAGATION_BITS};
use crate::error::{Error, Result, require_within};
use crate::physics::double_cone::principal_angle;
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
            "r_min" | "r_max" | "radius" | "distance" | "embedding" => self.length.recip(),
            "growth_rates" => self.length.clone(),
            _ if name.starts_with("d1_g_") || name.starts_with("d2_g_") => self.length.clone(),
            "negative_modes" => self.length.square(),
            "specific_heat" => mass / temperature,
            "kretschmann" => self.length.powi(4),
            "tension" => return Rational::from((1, self.d)),
            _ => return 1.into(),
        };
        factor.to_float().to_rational().unwrap_or_default()
    }

    /// The heading of the quantity of this name, as papers write it and `compare` reads it.
    pub fn heading(&self, name: &str) -> String {
        match name {
            "mass" => format!("GM/L^{}", self.d),
            "tension" => "n".into(),
            "temperature" => "TL".into(),
            "entropy" => format!("GS/L^{}", self.d + 1),
            "specific_heat" => format!("GC/L^{}", self.d + 1),
            "r_min" | "r_max" => format!("{name}/L"),
            _ => name.into(),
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

    /// Converts all quantities and slopes in the JSON of a result, and adds `"units": "circle"`. An
    /// exact ratio gets `digits`. For L_GL, it adds the quantities of the uniform string there,
    /// and for a growth rate, ΩL.
    pub fn convert_json(result: &mut Value, digits: u32) -> Result<()> {
        if result.get("k").is_some() {
            return Err(Error::out_of_range("the unit of a proved rate", "the circle", "r0"));
        }
        let dim = result["dim"].as_u64().and_then(|dim| u32::try_from(dim).ok());
        if let Some(quantities) =
            result.get_mut("quantities").filter(|all| all.get("l_gl").is_some())
        {
            for name in ["mass", "tension", "temperature", "entropy"] {
                quantities[name] = json!(Estimate::exact(1));
            }
        }
        if let Some(quantities) = result.get_mut("quantities") {
            add_rate_times_length(quantities);
        }
        let mut most = f64::from(digits);
        each_quantity(result, &mut |_, estimate| {
            most = most
                .max(Some(estimate.digits()).filter(|digits| digits.is_finite()).unwrap_or(0.0));
            estimate
        });
        if let Some(dim) = dim {
            let circle = Self::new(dim, most.ceil() as u32)?;
            each_quantity(result, &mut |name, ratio| circle.convert(name, &ratio));
            let pinch = if result.get("family").is_some() { "axis_length" } else { "r_min" };
            let fits = result.get_mut("oscillations").and_then(Value::as_object_mut);
            for (name, fit) in fits.into_iter().flatten() {
                circle.convert_oscillation([name, pinch], fit);
            }
        }
        if let Some(keys) = result.as_object_mut() {
            keys.insert("units".into(), "circle".into());
        }
        Ok(())
    }

    /// X - X* = a p^γ cos(ω ln p + φ) keeps its form when X and p take other units.
    fn convert_oscillation(&self, names: [&str; 2], fit: &mut Value) {
        let keys = ["amplitude", "decay_exponent", "phase", "frequency"];
        let [Ok(amplitude), Ok(exponent), Ok(phase), Ok(frequency)] =
            keys.map(|key| Estimate::deserialize(&fit[key]))
        else {
            return;
        };
        replace_one(names[0], &mut fit["limit"], &mut |name, ratio| self.convert(name, &ratio));
        let factor = Float::with_val(PROPAGATION_BITS, self.factor(names[1]));
        let shift = Mp::from_float(Bits::new(PROPAGATION_BITS), &factor).ln();
        let amplitude = Estimate::propagated([&amplitude, &exponent], |[amplitude, exponent]| {
            amplitude / (exponent * Dual::fixed(shift.clone())).exp()
        });
        fit["amplitude"] = json!(self.convert(names[0], &amplitude));
        fit["phase"] = json!(Estimate::propagated([&phase, &frequency], |[phase, frequency]| {
            principal_angle(phase - frequency * Dual::fixed(shift.clone()))
        }));
    }
}

/// For a growing wave: ΩL, on the circle that is one wavelength long.
fn add_rate_times_length(quantities: &mut Value) {
    for names in [["k", "growth_rate"], ["fastest_k", "fastest_rate"]] {
        if let [Ok(k), Ok(rate)] = names.map(|name| Estimate::deserialize(&quantities[name])) {
            let bits = Bits::new(4 * rate.digits() as u32 + 128);
            let ([k, k_error], [rate, rate_error]) = (k.parts::<Mp>(bits), rate.parts::<Mp>(bits));
            let value = Mp::pi(bits).mul_int(2) * &rate / &k;
            let error = (rate_error / rate + k_error / k) * &value;
            // The tenth covers the second order, and the rounding.
            quantities["rate_times_length"] =
                json!(Estimate::new(&value, &error.mul_int(11).div_int(10)));
        }
    }
}

/// Replaces each estimate in any object of the key "quantities" or "slopes", each mode, and each
/// number of a horizon.
fn each_quantity(json: &mut Value, replace: &mut dyn FnMut(&str, Estimate) -> Estimate) {
    match json {
        Value::Array(items) => items.iter_mut().for_each(|item| each_quantity(item, replace)),
        Value::Object(keys) => {
            for (key, item) in keys {
                let is_spectrum = ["negative_modes", "growth_rates"].contains(&key.as_str());
                for mode in item.as_array_mut().filter(|_| is_spectrum).into_iter().flatten() {
                    replace_one(key, mode, replace);
                }
                if ["distance", "radius", "embedding", "kretschmann"].contains(&key.as_str()) {
                    replace_one(key, item, replace);
                }
                let Some(quantities) = item
                    .as_object_mut()
                    .filter(|_| ["quantities", "slopes"].contains(&key.as_str()))
                else {
                    each_quantity(item, replace);
                    continue;
                };
                quantities.iter_mut().for_each(|(name, of)| replace_one(name, of, replace));
            }
        }
        _ => {}
    }
}

fn replace_one(name: &str, json: &mut Value, replace: &mut dyn FnMut(&str, Estimate) -> Estimate) {
    if let Ok(estimate) = Estimate::deserialize(&*json) {
        *json = json!(replace(name, estimate));
    }
}
