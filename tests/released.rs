//! A program written against the first release, and files that it saved. Both must keep working.
//!
//! Add to it when something is released. Change nothing that is here.

use std::collections::HashMap;
use std::error::Error as _;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use blackstring::certificate::{
    Certificate, CertificateError, DIMENSIONS, Enclosure, FORMAT, MAX_DIGITS, certify,
};
use blackstring::{
    Branch, Checks, CrossCheck, Decimal, Deviation, Error, Estimate, Exponents, FirstLaw,
    LinearPrecision, Merger, Options, Precision, Quantities, Quantity, Residual, Result, Saved,
    Scheme, Solution, SolverError, Spiral, Summary, Target, Threshold, TurningPoint, branch,
    first_law, merger, save_branch, solve, solve_from, threshold,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

fn kept(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data").join(name)
}

fn rough() -> Options {
    Options::default().digits(3)
}

fn is_plain<T: Clone + std::fmt::Debug + Send + Sync + Unpin + 'static>() {}

fn survives_panics<T: std::panic::UnwindSafe + std::panic::RefUnwindSafe>() {}

fn assert_round_trip<T: Serialize + DeserializeOwned + PartialEq + std::fmt::Debug>(value: &T) {
    assert_eq!(&serde_json::from_str::<T>(&serde_json::to_string(value).unwrap()).unwrap(), value);
}

#[test]
fn options_numbers_and_the_threshold() -> Result<()> {
    is_plain::<(
        Options,
        Solution,
        Summary,
        Spiral,
        Merger,
        FirstLaw,
        Threshold,
        CrossCheck,
        Certificate,
    )>();
    survives_panics::<(Solution, Summary, Spiral, Merger, Saved)>();
    let lines = Arc::new(AtomicUsize::new(0));
    let counter = lines.clone();
    let options = rough()
        .precision("dd".parse::<Precision>()?)
        .linear_precision(LinearPrecision::Working)
        .scheme(Scheme::Published)
        .on_progress(move |_: &str| _ = counter.fetch_add(1, Ordering::Relaxed));
    let Threshold { l_gl, k_gl, precision, .. } = threshold(6, &options)?;
    assert!(
        lines.load(Ordering::Relaxed) > 0 && precision == Precision::Dd && precision.bits() == 106
    );
    let other = threshold(6, &Options::default())?;
    assert!(l_gl.agrees_with(&other.l_gl) && !l_gl.agrees_with(&other.k_gl));
    assert!(l_gl.digits() >= 3.0 && (k_gl.to_f64() - 1.269).abs() < 1e-3);
    assert_eq!(l_gl.rounded(2).as_deref(), Some("5.0"));
    let (value, error): (&Decimal, &Decimal) = (l_gl.value(), l_gl.error());
    let (exact, near): (&rug::Rational, rug::Float) = (error.to_rational(), value.to_float(80));
    assert!(*exact > 0 && near > 4 && Decimal::from(2).to_string() == "2");
    assert_eq!(
        String::from(Precision::try_from("mpfr:99".to_owned())?),
        Precision::Mpfr(99).to_string()
    );
    assert_eq!(
        (Scheme::default().to_string(), LinearPrecision::default()),
        ("polar".into(), LinearPrecision::F64)
    );
    assert_round_trip(&(l_gl, Precision::F64, Scheme::Polar, LinearPrecision::F64));
    Ok(())
}

#[test]
fn a_solution_and_its_files() -> Result<()> {
    let Saved::Solution(old) = Saved::load(kept("solution-v1.json"))? else {
        panic!("no solution")
    };
    let new: Solution = solve_from(5, &Target::BetaC("0.3".parse().unwrap()), &old, &rough())?;
    let Summary { dim, scheme, precision, target, quantities, slopes, checks, field_error, .. } =
        new.summary();
    assert_eq!(
        (*dim, *scheme, *precision, target),
        (5, Scheme::Polar, Precision::F64, &Target::beta_c("0.3")?)
    );
    let Quantities::<Estimate> {
        beta_c,
        lambda,
        mass,
        tension,
        temperature,
        entropy,
        r_min,
        r_max,
        horizon_length,
        ..
    } = new.quantities();
    let by_field =
        [beta_c, lambda, mass, tension, temperature, entropy, r_min, r_max, horizon_length];
    assert!(
        quantities
            .iter()
            .zip(by_field)
            .all(|((of, one), other)| one == other && old.quantities()[of].agrees_with(one))
    );
    use Quantity::{BetaC, Entropy, HorizonLength, Lambda, Mass, RMax, RMin, Temperature, Tension};
    assert_eq!(
        Quantity::ALL,
        [BetaC, Lambda, Mass, Tension, Temperature, Entropy, RMin, RMax, HorizonLength]
    );
    assert!(slopes.is_some() && new.digits() >= 3.0 && RMin.name() == "r_min");
    let Checks { smarr, first_law, zeroth_law, constraint, residue, .. } = new.checks();
    let named: HashMap<&str, &Residual> = checks.named().into();
    assert!(
        [smarr, first_law, zeroth_law, constraint, residue].iter().all(|check| check.is_below(2))
    );
    assert!(named["smarr"].value() == smarr.value() && field_error.log10() < -3.0);
    assert_round_trip(new.summary());

    let folder = tempfile::tempdir().unwrap();
    new.save(folder.path().join("new.json"))?;
    let verified: Summary = Solution::load(folder.path().join("new.json"))?.verify(&rough())?;
    let CrossCheck { scheme, quantity_digits, field_digits, .. } =
        Solution::load(kept("published-v1.json"))?.cross_check(&rough())?;
    assert!(
        verified.quantities == *quantities
            && scheme == Scheme::Polar
            && quantity_digits.min(field_digits) >= 2
    );
    let points = [["1.5", "0"].map(|text| text.parse::<Decimal>().unwrap())];
    let [[a, ..]]: [[Estimate; 3]; 1] = new.evaluate(&points)?.try_into().unwrap();
    assert!(a.agrees_with(&old.evaluate(&points)?[0][0]));
    #[cfg(feature = "plot")]
    assert!(
        blackstring::plot(kept("solution-v1.json"), folder.path(), &rough())?[0]
            .ends_with("index.html")
    );
    Ok(())
}

#[test]
fn a_branch_its_folder_and_what_follows_from_them() -> Result<()> {
    let points: Branch = branch(6, &Target::Lambda(6.into()), &rough().digits(6))?;
    let points: Vec<Summary> = std::thread::spawn(|| {
        points.map(|point| Ok(point?.summary().clone())).collect::<Result<_>>()
    })
    .join()
    .unwrap()?;
    let Spiral { turning_points, unresolved_from, fitted, predicted, .. } = Spiral::of(&points);
    let TurningPoint { of, quantities, .. } = &turning_points[0];
    let Some(Exponents { decay_exponent, frequency, .. }) = &predicted else { panic!("no cone") };
    assert!(quantities[*of].digits() > 2.0 && fitted.is_none() && unresolved_from.is_none());
    assert!(
        [decay_exponent, frequency].map(Estimate::to_f64) == [2.0; 2]
            && Spiral::of(&[]).turning_points.is_empty()
    );
    assert!(serde_json::to_string(&(turning_points, predicted)).is_ok());

    let folder = tempfile::tempdir().unwrap();
    for file in std::fs::read_dir(kept("branch-v1")).unwrap().map(|file| file.unwrap()) {
        std::fs::copy(file.path(), folder.path().join(file.file_name())).unwrap();
    }
    let table = || std::fs::read_to_string(folder.path().join("branch.csv")).unwrap();
    let before = table();
    let saved: Vec<Summary> =
        save_branch(folder.path(), 6, &Target::lambda("0.12")?, &Options::default().digits(1))?;
    assert_eq!((saved.len() + 1, table()), (before.lines().count(), before));

    let found = merger(6, &rough())?;
    let Merger {
        mass,
        tension,
        temperature,
        entropy,
        r_max,
        horizon_length,
        checks,
        precision,
        ..
    } = &found;
    assert!(found.quantities().map(|(_, limit)| limit).eq([
        mass,
        tension,
        temperature,
        entropy,
        r_max,
        horizon_length
    ]));
    assert!(checks.smarr.is_below(3) && *precision == Precision::F64);
    let ends = ["0.8", "0.9"].map(|end| end.parse().unwrap());
    let FirstLaw { deviation, convergence, precision, .. } =
        first_law(6, ends.each_ref(), Some(3), &rough())?;
    let Deviation { points, first_law, .. } = &convergence[0];
    assert_eq!((*points, first_law, precision), (3, &deviation, Precision::F64));
    Ok(())
}

#[test]
fn certificates() -> std::result::Result<(), CertificateError> {
    let Ok(Saved::Certificate(old)) = Saved::load(kept("certificate-v1.json")) else {
        panic!("no certificate")
    };
    old.verify()?;
    let new = Certificate::from_json(&certify(old.dim(), 12)?.to_json())?;
    let (l_gl, k_gl): (&Enclosure, &Enclosure) = (new.l_gl(), new.k_gl());
    assert!(l_gl == old.l_gl() && k_gl.lower() < k_gl.upper() && new.to_json().contains(FORMAT));
    let folder = tempfile::tempdir().unwrap();
    assert!(new.save(folder.path().join("proof.json")).is_ok() && DIMENSIONS.contains(&5));
    let error = certify(5, MAX_DIGITS + 1).unwrap_err();
    assert!(error.is_bad_input());
    match error {
        CertificateError::OutOfRange { name, value, min, max, .. } => {
            assert!(!name.is_empty() && min < max && max < value)
        }
        CertificateError::WrongSide { bound, .. }
        | CertificateError::TooFewSteps { bound, .. }
        | CertificateError::ErrorBoundTooLarge { bound, step: 0.., .. } => panic!("{bound}"),
        CertificateError::Malformed(text) => panic!("{text}"),
        CertificateError::NewerVersion(version) => panic!("{version}"),
        CertificateError::Contradictory | CertificateError::SearchFailed => panic!("not proved"),
        other => panic!("{other}"),
    }
    Ok(())
}

#[test]
fn errors() {
    let kind = |error: Error| match error {
        Error::OutOfRange { what, value, allowed, .. } => {
            format!("range {what} {value} {}", allowed.len())
        }
        Error::BadInput(text) | Error::OutOfReach(text) => text,
        Error::Write { path, source, .. } => {
            format!("write {} {:?}", path.display(), source.source().is_some())
        }
        Error::DigitsNotReached { wanted, reached, advice, .. } => {
            format!("digits {wanted} {} {advice}", reached < wanted)
        }
        Error::CheckFailed { check, found, ceiling, .. } => format!("{check} {found} {ceiling}"),
        Error::Solver(SolverError::Stagnation { log10_residual }) => log10_residual.to_string(),
        Error::Solver(
            SolverError::NotFinite
            | SolverError::Breakdown
            | SolverError::Preconditioner
            | SolverError::FellOntoUniform
            | SolverError::WrongMode,
        ) => "solver".into(),
        other => other.to_string(),
    };
    let target = Target::lambda("1").unwrap();
    let refused = solve(4, &target, &rough()).unwrap_err();
    assert!(refused.is_bad_input() && kind(refused).starts_with("range the dimension 4"));
    let narrow = Options::default().precision(Precision::F64).digits(15);
    assert!(kind(solve(6, &target, &narrow).unwrap_err()).starts_with("digits 15 true"));
    assert_eq!(kind(SolverError::Breakdown.into()), "solver");
}
