//! The JSON form of a certificate.

use serde::Deserialize;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::check::{Hint, Step};
use super::error::{CertificateError, within};
use super::{Certificate, DIMENSIONS, Enclosure, FORMAT};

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
struct Contents {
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

impl Certificate {
    /// Reads a certificate and checks its form and limits, but not its claim: that is the job of
    /// [`verify`](Self::verify).
    ///
    /// # Errors
    ///
    /// If the text is malformed, past a limit, or of a newer version.
    pub fn from_json(text: &str) -> Result<Self, CertificateError> {
        within("the size of the certificate in bytes", text.len(), 0..=MAX_BYTES)?;
        let Header { format, version } = read(text)?;
        if format == FORMAT && version > VERSION {
            return Err(CertificateError::NewerVersion(version));
        }
        if format != FORMAT || version != VERSION {
            return Err(CertificateError::Malformed(format!(
                "expected format \"{FORMAT}\" and version {VERSION}"
            )));
        }
        let Contents { dim, l_gl, k_gl, hints, .. } = read(text)?;
        within("the dimension", dim, DIMENSIONS)?;
        Ok(Self {
            dim,
            l_gl: Enclosure::new(l_gl.lower, l_gl.upper)?,
            k_gl: Enclosure::new(k_gl.lower, k_gl.upper)?,
            steps: Step::chain(&hints.steps)?,
        })
    }

    /// The text of the certificate's file, with a final newline.
    pub fn to_json(&self) -> String {
        // Laid out by hand to keep each step on one line. No field can need escaping.
        let bounds = |enclosure: &Enclosure| {
            let (lower, upper) = (enclosure.lower(), enclosure.upper());
            format!("{{\n    \"lower\": \"{lower}\",\n    \"upper\": \"{upper}\"\n  }}")
        };
        let line = |step: &Step| {
            let Hint { log2_length, terms, bits } = step.hint;
            format!(r#"{{"log2_length": {log2_length}, "terms": {terms}, "bits": {bits}}}"#)
        };
        let steps = self.steps.iter().map(line).collect::<Vec<_>>().join(",\n      ");
        let (dim, l_gl, k_gl) = (self.dim, bounds(&self.l_gl), bounds(&self.k_gl));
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
}

fn read<T: DeserializeOwned>(text: &str) -> Result<T, CertificateError> {
    serde_json::from_str(text).map_err(|error| CertificateError::Malformed(error.to_string()))
}
