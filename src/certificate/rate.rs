//! Making, proving, reading and writing a certificate of a growth rate.

use std::path::Path;

use blackstring_precision::Decimal;
use serde::{Serialize, Serializer};

use super::check::Claim;
use super::contents::{RateContents, WrittenWave};
use super::enclosure::Enclosure;
use super::error::CertificateError;
use super::file;
use super::limits::{DIMENSIONS, MAX_RATE_DIGITS, within};
use super::meter::{Meter, UNWATCHED, Watch};
use super::search::{RatePlan, Search, enclose, prove_with_hints, prove_with_own_steps};
use crate::disk::write_atomically;

/// Bounds on the largest growth rate of the uniform string at one wavenumber or wavelength, or the statement that
/// no mode grows, with the hints that make their proof quick.
///
/// One that [`certify`](crate::certify) returns has been proved. One that was read from a
/// file is only a claim until [`verify`](Self::verify) succeeds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RateCertificate(RateContents);

impl RateCertificate {
    pub(crate) fn require_limits(
        dim: u32,
        (value, is_length): (&Decimal, bool),
        digits: u32,
    ) -> Result<(), CertificateError> {
        within("the dimension", dim, DIMENSIONS)?;
        within("the number of digits", digits, 1..=MAX_RATE_DIGITS)?;
        WrittenWave::of(value, is_length).map(drop)
    }

    /// Proves what it finds near an `estimate` of nine digits, within the limits. With no estimate it
    /// proves stability.
    pub(crate) fn prove(
        (dim, (value, is_length), digits): (u32, (&Decimal, bool), u32),
        estimate: Option<Decimal>,
        watch: Watch,
    ) -> Result<Self, CertificateError> {
        let wave = WrittenWave::of(value, is_length)?;
        let plan =
            RatePlan::new(dim, &wave.exact, estimate.as_ref().map(Decimal::to_rational), digits);
        Meter::run(watch, |meter| {
            let enclosure = |estimate: Decimal| {
                let search = Search::new(&plan, digits, meter)?;
                enclose(search.eigenvalue(&estimate.to_float(64), meter)?, digits)
            };
            let rate = estimate.map(enclosure).transpose()?;
            let (claim, digits) =
                (Claim::of_rate(rate.as_ref())?, rate.as_ref().map_or(0, |_| digits));
            let steps = prove_with_own_steps(&plan, &claim, digits, meter)?;
            Ok(Self(RateContents { dim, wave, rate, steps }))
        })
    }

    /// Reads a certificate and checks its form and limits, but not its claim.
    ///
    /// # Errors
    ///
    /// If the text is malformed, past a limit, or of a newer version.
    pub fn from_json(text: &str) -> Result<Self, CertificateError> {
        file::read_rate(text).map(Self)
    }

    /// The text of the certificate's file, with a final newline.
    pub fn to_json(&self) -> String {
        file::write_rate(&self.0)
    }

    /// Writes the certificate to a file, atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> crate::error::Result<()> {
        write_atomically(path.as_ref(), |out| out.write_all(self.to_json().as_bytes()))
    }

    /// Proves the claim, exactly as it is written.
    ///
    /// # Errors
    ///
    /// If it is false, or the hints do not suffice to prove it.
    pub fn verify(&self) -> Result<(), CertificateError> {
        self.verify_watched(UNWATCHED)
    }

    pub(crate) fn verify_watched(&self, watch: Watch) -> Result<(), CertificateError> {
        let RateContents { dim, wave, rate, steps } = &self.0;
        let (claim, digits) = (Claim::of_rate(rate.as_ref())?, self.digits().unwrap_or(0));
        let plan =
            RatePlan::new(*dim, &wave.exact, rate.as_ref().map(|rate| &rate.exact()[1]), digits);
        Meter::run(watch, |meter| prove_with_hints(&plan, &claim, digits, steps, meter))
    }

    /// The largest n for which the enclosure has a width of at most 10⁻ⁿ times its lower bound.
    /// A claim of stability has none.
    pub fn digits(&self) -> Option<u32> {
        self.growth_rate().map(Enclosure::digits)
    }

    /// The spacetime dimension D.
    pub fn dim(&self) -> u32 {
        self.0.dim
    }

    /// `"k"` with k r0, or `"length"` with the wavelength over r0, as an exact decimal.
    pub fn wave(&self) -> [&str; 2] {
        [self.0.wave.name(), &self.0.wave.text]
    }

    /// The bounds on Ω r0, or `None` if no mode grows.
    pub fn growth_rate(&self) -> Option<&Enclosure> {
        self.0.rate.as_ref()
    }
}

/// As the JSON of `blackstring certify --k`, which has the bounds but not the hints.
impl Serialize for RateCertificate {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (is_stable, [name, value]) = (self.growth_rate().is_none(), self.wave());
        let mut json = serde_json::json!({ "dim": self.dim(), name: value, "stable": is_stable });
        if let Some(rate) = self.growth_rate() {
            json["growth_rate"] = serde_json::json!(rate);
        }
        json.serialize(serializer)
    }
}
