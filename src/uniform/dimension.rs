//! A dimension that need not be whole.

use blackstring_precision::Decimal;
use serde_json::{Value, json};

use crate::error::{Error, Result, shown};

pub(super) fn require_dimension(dim: &Decimal) -> Result<()> {
    if *dim.to_rational() < 5 || *dim.to_rational() > 100 {
        return Err(Error::out_of_range("the dimension", shown(&dim.to_string()), "from 5 to 100"));
    }
    Ok(())
}

/// A number if it is whole, and else a string, so that no reader rounds it.
pub(super) fn dimension_as_json(dim: &Decimal) -> Value {
    let exact = dim.to_rational();
    let whole = exact.numer().to_u32().filter(|_| exact.is_integer());
    whole.map_or_else(|| json!(dim.to_string()), |whole| json!(whole))
}
