//! The keys that the JSON of every result starts with.

use serde_json::{Value, json};

use crate::continuation::{DEFAULT_FAMILY, Family, Record};
use crate::run::{Krylov, Precision, Scheme};

/// The default family goes unnamed.
pub(crate) fn heading(
    family: &str,
    dim: u32,
    scheme: Scheme,
    precision: Precision,
    krylov: Option<Krylov>,
) -> Value {
    let mut json = json!({ "dim": dim, "scheme": scheme, "precision": precision });
    if let Some(krylov) = krylov {
        json["krylov"] = json!(krylov);
    }
    if family != DEFAULT_FAMILY {
        json["family"] = family.into();
    }
    json
}

/// The JSON of `blackstring solve`.
pub(crate) fn report<F: Family>(summary: &Record<F>) -> Value {
    let mut json = heading(F::NAME, summary.dim, summary.scheme, summary.precision, summary.krylov);
    json["quantities"] = json!(summary.quantities);
    json["checks"] = json!(summary.checks);
    json
}
