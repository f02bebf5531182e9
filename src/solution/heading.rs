//! What names the problem of a result.

use serde::{Deserialize, Serialize};

use crate::continuation::{DEFAULT_FAMILY, Family, Record};
use crate::run::{Krylov, Precision, Scheme};

/// The keys that the JSON of a result starts with. The default family goes unnamed.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Heading {
    pub dim: u32,
    pub scheme: Scheme,
    pub precision: Precision,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub krylov: Option<Krylov>,
    #[serde(default = "default_family", skip_serializing_if = "is_default")]
    pub family: String,
}

fn default_family() -> String {
    DEFAULT_FAMILY.into()
}

fn is_default(family: &str) -> bool {
    family == DEFAULT_FAMILY
}

impl Heading {
    pub fn of<F: Family>(summary: &Record<F>) -> Self {
        let Record::<F> { dim, scheme, precision, krylov, .. } = *summary;
        Self { dim, scheme, precision, krylov, family: F::NAME.into() }
    }
}
