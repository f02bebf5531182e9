//! A dimension that need not be whole.

use blackstring_precision::Decimal;

use crate::error::{Error, Result, shown};

pub(super) fn require_dimension(dim: &Decimal) -> Result<()> {
    if *dim.to_rational() < 5 || *dim.to_rational() > 100 {
        return Err(Error::out_of_range("the dimension", shown(&dim.to_string()), "from 5 to 100"));
    }
    Ok(())
}
