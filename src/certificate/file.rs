//! The JSON form of both kinds of certificate.

use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Deserializer};

use super::check::{Equation, Hint, RateEquation, Step, ThresholdEquation};
use super::contents::{Contents, RateContents, WrittenWave};
use super::enclosure::Enclosure;
use super::error::CertificateError;
use super::limits::{DIMENSIONS, within};
use crate::json::{Object, describe};

/// The value of the key `"format"` in a certificate file.
pub const FORMAT: &str = "blackstring-certificate";
/// The same for a certificate of a growth rate.
pub const RATE_FORMAT: &str = "blackstring-rate-certificate";

const VERSION: u64 = 1;
/// A certificate of a rate at a length has this version. One at a k has the first.
const LENGTH_VERSION: u64 = 2;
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
    l_gl: Object<Bounds>,
    k_gl: Object<Bounds>,
    hints: Object<Hints>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct RateBody {
    #[serde(rename = "format")]
    _format: IgnoredAny,
    version: u64,
    dim: u32,
    #[serde(default, deserialize_with = "present")]
    k: Option<String>,
    #[serde(default, deserialize_with = "present")]
    length: Option<String>,
    /// Null claims stability. Without this attribute a missing key would claim it too.
    #[serde(deserialize_with = "Option::deserialize")]
    growth_rate: Option<Object<Bounds>>,
    hints: Object<Hints>,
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
    steps: Vec<Object<Hint>>,
}

/// A key that may be missing, but not null.
fn present<'de, D: Deserializer<'de>>(source: D) -> Result<Option<String>, D::Error> {
    String::deserialize(source).map(Some)
}

fn hints(Object(Hints { steps }): Object<Hints>) -> Vec<Hint> {
    steps.into_iter().map(|Object(hint)| hint).collect()
}

fn enclosure(Object(bounds): Object<Bounds>) -> Result<Enclosure, CertificateError> {
    Enclosure::new(bounds.lower, bounds.upper)
}

/// Checks the form and the limits, but not the claim.
pub fn read(text: &str) -> Result<Contents, CertificateError> {
    let Body { dim, l_gl, k_gl, hints: steps, .. } = body(text, FORMAT, VERSION)?;
    within("the dimension", dim, DIMENSIONS)?;
    Ok(Contents {
        dim,
        l_gl: enclosure(l_gl)?,
        k_gl: enclosure(k_gl)?,
        steps: Step::chain(&hints(steps), ThresholdEquation::new(dim).limits())?,
    })
}

pub fn read_rate(text: &str) -> Result<RateContents, CertificateError> {
    let RateBody { version, dim, k, length, growth_rate, hints: steps, .. } =
        body(text, RATE_FORMAT, LENGTH_VERSION)?;
    within("the dimension", dim, DIMENSIONS)?;
    let wave = match (version, k, length) {
        (VERSION, Some(k), None) => WrittenWave::new(k, false)?,
        (LENGTH_VERSION, None, Some(length)) => WrittenWave::new(length, true)?,
        _ => {
            return Err(CertificateError::Malformed(
                "expected `k` in version 1, or `length` in version 2".into(),
            ));
        }
    };
    let rate = growth_rate.map(enclosure).transpose()?;
    let steps = Step::chain(&hints(steps), RateEquation::of_wave(dim, &wave.exact, 0).limits())?;
    Ok(RateContents { dim, wave, rate, steps })
}

fn body<T: DeserializeOwned>(
    text: &str,
    expected: &str,
    newest: u64,
) -> Result<T, CertificateError> {
    within("the size of the certificate in bytes", text.len(), 0..=MAX_BYTES)?;
    let Header { format, version } = parse(text)?;
    if format == expected && version > newest {
        return Err(CertificateError::NewerVersion(version));
    }
    if format != expected || version < VERSION {
        return Err(CertificateError::Malformed(format!(
            "expected format \"{expected}\" and version {VERSION}"
        )));
    }
    parse(text)
}

pub fn write(Contents { dim, l_gl, k_gl, steps }: &Contents) -> String {
    laid_out((FORMAT, VERSION), *dim, [("l_gl", bounds(l_gl)), ("k_gl", bounds(k_gl))], steps)
}

pub fn write_rate(RateContents { dim, wave, rate, steps }: &RateContents) -> String {
    let rate = rate.as_ref().map_or("null".into(), bounds);
    let version = if wave.name() == "k" { VERSION } else { LENGTH_VERSION };
    let claim = [(wave.name(), format!("\"{}\"", wave.text)), ("growth_rate", rate)];
    laid_out((RATE_FORMAT, version), *dim, claim, steps)
}

fn bounds(enclosure: &Enclosure) -> String {
    let (lower, upper) = (enclosure.lower(), enclosure.upper());
    format!("{{\n    \"lower\": \"{lower}\",\n    \"upper\": \"{upper}\"\n  }}")
}

/// By hand, to keep each step on one line. No field can need escaping.
fn laid_out(
    (format, version): (&str, u64),
    dim: u32,
    claim: [(&str, String); 2],
    steps: &[Step],
) -> String {
    let line = |step: &Step| {
        let Hint { log2_length, terms, bits } = step.hint;
        format!(r#"{{"log2_length": {log2_length}, "terms": {terms}, "bits": {bits}}}"#)
    };
    let steps = steps.iter().map(line).collect::<Vec<_>>().join(",\n      ");
    let [first, second] = claim.map(|(key, value)| format!("\"{key}\": {value}"));
    format!(
        r#"{{
  "format": "{format}",
  "version": {version},
  "dim": {dim},
  {first},
  {second},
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
    serde_json::from_str(text)
        .map(|Object(value)| value)
        .map_err(|cause| CertificateError::Malformed(describe(&cause)))
}
