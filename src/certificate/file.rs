//! The JSON form of a certificate.

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::check::{Hint, Step};
use super::contents::Contents;
use super::enclosure::Enclosure;
use super::error::CertificateError;
use super::limits::{DIMENSIONS, within};
use crate::json;

/// The value of the key `"format"` in a certificate file.
pub const FORMAT: &str = "blackstring-certificate";

const VERSION: u64 = 1;
const MAX_BYTES: usize = 1 << 20;

/// Read first, so that a newer file is named as such whatever else it holds.
#[derive(Deserialize)]
struct Header {
    format: String,
    version: u64,
}

/// Unknown keys are refused: a reader could take them for part of what was proved.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Body {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    #[serde(rename = "version")]
    _version: IgnoredAny,
    dim: u32,
    l_gl: Bounds,
    k_gl: Bounds,
    hints: Hints,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Bounds {
    lower: String,
    upper: String,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Hints {
    steps: Vec<Hint>,
}

/// Checks the form and the limits, but not the claim.
pub fn read(text: &str) -> Result<Contents, CertificateError> {
    within("the size of the certificate in bytes", text.len(), 0..=MAX_BYTES)?;
    let Header { format, version } = parse(text)?;
    if format == FORMAT && version > VERSION {
        return Err(CertificateError::NewerVersion(version));
    }
    if format != FORMAT || version != VERSION {
        return Err(CertificateError::Malformed(format!(
            "expected format \"{FORMAT}\" and version {VERSION}"
        )));
    }
    let Body { dim, l_gl, k_gl, hints, .. } = parse(text)?;
    within("the dimension", dim, DIMENSIONS)?;
    Ok(Contents {
        dim,
        l_gl: Enclosure::new(l_gl.lower, l_gl.upper)?,
        k_gl: Enclosure::new(k_gl.lower, k_gl.upper)?,
        steps: Step::chain(&hints.steps)?,
    })
}

pub fn write(contents: &Contents) -> String {
    // Laid out by hand to keep each step on one line. No field can need escaping.
    let bounds = |enclosure: &Enclosure| {
        let (lower, upper) = (enclosure.lower(), enclosure.upper());
        format!("{{\n    \"lower\": \"{lower}\",\n    \"upper\": \"{upper}\"\n  }}")
    };
    let line = |step: &Step| {
        let Hint { log2_length, terms, bits } = step.hint;
        format!(r#"{{"log2_length": {log2_length}, "terms": {terms}, "bits": {bits}}}"#)
    };
    let steps = contents.steps.iter().map(line).collect::<Vec<_>>().join(",\n      ");
    let (dim, l_gl, k_gl) = (contents.dim, bounds(&contents.l_gl), bounds(&contents.k_gl));
    format!(
        r#"{{
  "format": "{FORMAT}",
  "version": {VERSION},
  "dim": {dim},
  "l_gl": {l_gl},
  "k_gl": {k_gl},
  "hints": {{
    "steps": [
      {steps}
    ]
  }}
}}
"#
    )
}

fn parse<T: DeserializeOwned>(text: &str) -> Result<T, CertificateError> {
    json::from_reader(text.as_bytes())
        .map_err(|cause| CertificateError::Malformed(json::describe(&cause)))
}
