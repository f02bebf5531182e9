//! Making, proving, reading and writing a certificate of the threshold.

use std::path::Path;

use rug::Float;
use rug::float::Constant;
use serde::{Serialize, Serializer};

use super::check::Claim;
use super::contents::Contents;
use super::enclosure::Enclosure;
use super::error::CertificateError;
use super::file;
use super::limits::{DIMENSIONS, MAX_DIGITS, within};
use super::meter::{Meter, UNWATCHED, Watch};
use super::search::{Search, ThresholdPlan, enclose, prove_with_hints, prove_with_own_steps};
use crate::disk::write_atomically;

/// Bounds on L_GL and k_GL in one dimension, with the hints that make their proof quick.
///
/// One that [`certify`] returns has been proved. One that was read from a file is only a claim
/// until [`verify`](Self::verify) succeeds.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Certificate(Contents);

/// Encloses L_GL and k_GL in `dim` spacetime dimensions, each to a relative width of at most
/// 10^-`digits`, and proves both enclosures. Runs on two threads of rayon's pool.
///
/// # Errors
///
/// [`CertificateError::OutOfRange`] unless `dim` is in [`DIMENSIONS`] and `digits` is from 1 to
/// [`MAX_DIGITS`]. Any other error means that the bounds found could not be proved.
pub fn certify(dim: u32, digits: u32) -> Result<Certificate, CertificateError> {
    certify_watched(dim, digits, UNWATCHED)
}

/// [`certify`], which tells `watch` the share of its work that is done, and stops on a `Break`.
pub(crate) fn certify_watched(
    dim: u32,
    digits: u32,
    watch: Watch,
) -> Result<Certificate, CertificateError> {
    within("the dimension", dim, DIMENSIONS)?;
    within("the number of digits", digits, 1..=MAX_DIGITS)?;
    Meter::run(watch, |meter| {
        let plan = ThresholdPlan::new(dim, meter)?;
        let estimate = Float::with_val(53, plan.k).square();
        let k = Search::new(&plan, digits, meter)?.eigenvalue(&estimate, meter)?.sqrt();
        let l = Float::with_val(k.prec(), Constant::Pi) * 2u32 / &k;
        let (l_gl, k_gl) = (enclose(l, digits)?, enclose(k, digits)?);
        let steps =
            prove_with_own_steps(&plan, &Claim::of_threshold(&l_gl, &k_gl)?, digits, meter)?;
        Ok(Certificate(Contents { dim, l_gl, k_gl, steps }))
    })
}

impl Certificate {
    /// Reads a certificate and checks its form and limits, but not its claim: that is the job of
    /// [`verify`](Self::verify).
    ///
    /// # Errors
    ///
    /// If the text is malformed, past a limit, or of a newer version.
    pub fn from_json(text: &str) -> Result<Self, CertificateError> {
        file::read(text).map(Self)
    }

    /// The text of the certificate's file, with a final newline.
    pub fn to_json(&self) -> String {
        file::write(&self.0)
    }

    /// Writes the certificate to a file, atomically.
    pub fn save(&self, path: impl AsRef<Path>) -> crate::error::Result<()> {
        write_atomically(path.as_ref(), |out| out.write_all(self.to_json().as_bytes()))
    }

    /// Proves that all four bounds hold, exactly as they are written. Hints that ask for more work
    /// than the bounds need are cut down. Runs on two threads of rayon's pool.
    ///
    /// # Errors
    ///
    /// If a bound is false, or the hints do not suffice to prove it.
    pub fn verify(&self) -> Result<(), CertificateError> {
        self.verify_watched(UNWATCHED)
    }

    /// [`verify`](Self::verify), watched as [`certify_watched`] is.
    pub(crate) fn verify_watched(&self, watch: Watch) -> Result<(), CertificateError> {
        let Contents { dim, l_gl, k_gl, steps } = &self.0;
        Meter::run(watch, |meter| {
            let claim = Claim::of_threshold(l_gl, k_gl)?;
            prove_with_hints(&ThresholdPlan::new(*dim, meter)?, &claim, self.digits(), steps, meter)
        })
    }

    /// The digits that are claimed: the largest n for which both enclosures have a width of at most
    /// 10⁻ⁿ times their lower bound, decided exactly. It is 0 if one is wider than that for any n,
    /// or is empty.
    pub fn digits(&self) -> u32 {
        self.0.l_gl.digits().min(self.0.k_gl.digits())
    }

    /// The spacetime dimension D.
    pub fn dim(&self) -> u32 {
        self.0.dim
    }

    /// The bounds on L_GL / r0.
    pub fn l_gl(&self) -> &Enclosure {
        &self.0.l_gl
    }

    /// The bounds on k_GL r0.
    pub fn k_gl(&self) -> &Enclosure {
        &self.0.k_gl
    }
}

/// As the JSON of `blackstring certify`, which has the bounds but not the hints.
impl Serialize for Certificate {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_json::json!({ "dim": self.dim(), "l_gl": self.l_gl(), "k_gl": self.k_gl() })
            .serialize(serializer)
    }
}

#[cfg(test)]
mod tests {
    use std::ops::ControlFlow;
    use std::sync::Mutex;

    use serde_json::{Value, json};

    use super::*;

    type Call<'a> = &'a dyn Fn(Watch) -> Result<(), CertificateError>;

    /// The result of `call` and the shares that it reports, if it is cancelled at report `stop`.
    fn watched(call: Call, stop: usize) -> (Result<(), CertificateError>, Vec<f64>) {
        let shares = Mutex::new(Vec::new());
        let result = call(&|share| {
            let mut shares = shares.lock().unwrap();
            shares.push(share);
            if shares.len() == stop { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        (result, shares.into_inner().unwrap())
    }

    fn edited(certificate: &Certificate, edit: impl FnOnce(&mut Value)) -> Certificate {
        let mut file = serde_json::from_str(&certificate.to_json()).unwrap();
        edit(&mut file);
        Certificate::from_json(&file.to_string()).unwrap()
    }

    #[test]
    fn the_share_rises_in_small_steps_to_one_and_a_break_ends_the_call() {
        let certificate = certify(20, 500).unwrap();
        let calls: [Call; 2] = [&|watch| certify_watched(20, 500, watch).map(drop), &|watch| {
            certificate.verify_watched(watch)
        }];
        for call in calls {
            let (result, shares) = watched(call, 0);
            assert_eq!((result, shares[0], shares[shares.len() - 1]), (Ok(()), 0.0, 1.0));
            assert!(shares.windows(2).all(|pair| (0.0..0.1).contains(&(pair[1] - pair[0]))));
            assert!(shares.len() < 1000, "{} reports", shares.len());
            for stop in [1, 2, shares.len() / 2, shares.len()] {
                let (result, shares) = watched(call, stop);
                assert_eq!((result, shares.len()), (Err(CertificateError::Cancelled), stop));
            }
        }
    }

    /// A report stands for a fixed amount of work, so their number measures it without a clock.
    #[test]
    fn no_hints_or_padding_buy_much_more_work_than_the_digits_claimed_need() {
        let honest = certify(100, 3).unwrap();
        let allowed = 8 * watched(&|watch| honest.verify_watched(watch), 0).1.len();
        let heavy =
            |log2_length| json!({"log2_length": log2_length, "terms": 20_000, "bits": 36_000});
        let own = honest.0.steps.iter().map(|step| heavy(step.hint.log2_length)).collect();
        let cases = [
            (vec![heavy(0)], String::new(), false),
            (vec![heavy(-12)], "0".repeat(10_000), false),
            (vec![heavy(-12); 100], "0".repeat(9_999) + "1", false),
            (own, "0".to_owned() + &"37".repeat(5_000), true),
        ];
        for (index, (steps, padding, is_proved)) in cases.into_iter().enumerate() {
            let costly = edited(&honest, |file| {
                file["hints"]["steps"] = json!(steps);
                for path in ["/l_gl/lower", "/l_gl/upper", "/k_gl/lower", "/k_gl/upper"] {
                    let bound = file.pointer_mut(path).unwrap();
                    *bound = json!(bound.as_str().unwrap().to_owned() + &padding);
                }
            });
            let (result, _) = watched(&|watch| costly.verify_watched(watch), allowed);
            assert_ne!(result, Err(CertificateError::Cancelled), "case {index}");
            assert_eq!(result.is_ok(), is_proved, "case {index}");
        }
    }
}
