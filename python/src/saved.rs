//! Solutions, certificates and folders, held for Python.

use std::path::PathBuf;

use blackstring::certificate::{Certificate, RateCertificate};
use blackstring::{Hole, Saved, Solution};
use pyo3::prelude::*;

use crate::family::Family;
use crate::runner::{Fallible, Runner, bad_input, json};

#[pyclass(frozen)]
pub struct Held(pub Saved);

impl From<Solution> for Held {
    fn from(string: Solution) -> Self {
        Self(Saved::Solution(string.into()))
    }
}

impl From<Hole> for Held {
    fn from(hole: Hole) -> Self {
        Self(Saved::Hole(hole.into()))
    }
}

/// Evaluates an expression for a string or a hole, which have methods of the same names.
macro_rules! with_solution {
    ($held:expr, |$solution:ident| $body:expr) => {
        match &$held.0 {
            blackstring::Saved::Solution($solution) => $body,
            blackstring::Saved::Hole($solution) => $body,
            _ => return Err($crate::runner::bad_input("this takes one solution")),
        }
    };
}

pub(crate) use with_solution;

macro_rules! with_folder {
    ($held:expr, |$folder:ident| $body:expr) => {
        match &$held.0 {
            Saved::Branch($folder) => $body,
            Saved::HoleBranch($folder) => $body,
            _ => return Err(bad_input("this takes a folder")),
        }
    };
}

#[pymethods]
impl Held {
    fn kind(&self) -> &'static str {
        match self.0 {
            Saved::Solution(_) | Saved::Hole(_) => "solution",
            Saved::Certificate(_) => "certificate",
            Saved::RateCertificate(_) => "rate certificate",
            _ => "folder",
        }
    }

    fn family(&self) -> &'static str {
        Family::of(&self.0).name()
    }

    /// The summary of a solution, those of a folder's points, or a certificate's bounds.
    fn summary(&self) -> Fallible<String> {
        Ok(match (&self.0, self.kind()) {
            (Saved::Certificate(certificate), _) => json(certificate),
            (Saved::RateCertificate(certificate), _) => json(certificate),
            (_, "folder") => with_folder!(self, |folder| json(folder.points())),
            _ => with_solution!(self, |solution| json(solution.summary())),
        })
    }

    fn digits(&self) -> Fallible<f64> {
        Ok(match (&self.0, self.kind()) {
            (Saved::Certificate(certificate), _) => certificate.digits().into(),
            (Saved::RateCertificate(of), _) => of.digits().map_or(f64::INFINITY, f64::from),
            (_, "folder") => with_folder!(self, |folder| folder.digits()),
            _ => with_solution!(self, |solution| solution.digits()),
        })
    }

    fn metric_error(&self) -> Fallible<String> {
        Ok(with_solution!(self, |solution| solution.metric_error().to_string()))
    }

    fn length(&self, py: Python<'_>, runner: &Runner) -> PyResult<String> {
        runner.run(py, |_| Ok(json(with_solution!(self, |solution| solution.length())?)))
    }

    fn horizon(&self, py: Python<'_>, runner: &Runner, points: u32) -> PyResult<String> {
        runner
            .run(py, |options| Ok(json(with_solution!(self, |own| own.horizon(points, options))?)))
    }

    fn point(&self, py: Python<'_>, runner: &Runner, index: usize) -> PyResult<Self> {
        runner.run(py, |_| Ok(with_folder!(self, |folder| folder.solution(index)?.into())))
    }

    fn to_json(&self, py: Python<'_>, runner: &Runner) -> PyResult<String> {
        runner.run(py, |_| match &self.0 {
            Saved::Certificate(certificate) => Ok(certificate.to_json()),
            Saved::RateCertificate(certificate) => Ok(certificate.to_json()),
            _ => Ok(with_solution!(self, |solution| solution.to_json())),
        })
    }

    fn save(&self, py: Python<'_>, runner: &Runner, path: PathBuf) -> PyResult<()> {
        runner.run(py, |_| match &self.0 {
            Saved::Certificate(certificate) => Ok(certificate.save(path)?),
            Saved::RateCertificate(certificate) => Ok(certificate.save(path)?),
            _ => Ok(with_solution!(self, |solution| solution.save(path))?),
        })
    }

    /// A solution comes back with the checks that were measured.
    fn verify(&self, py: Python<'_>, runner: &Runner) -> PyResult<Option<Self>> {
        runner.run(py, |options| match (&self.0, self.kind()) {
            (Saved::Certificate(certificate), _) => {
                Ok(blackstring::verify_certificate(certificate, options).map(|()| None)?)
            }
            (Saved::RateCertificate(certificate), _) => {
                Ok(blackstring::verify_rate_certificate(certificate, options).map(|()| None)?)
            }
            (_, "folder") => {
                Ok(with_folder!(self, |folder| folder.verify(options)).map(|()| None)?)
            }
            _ => Ok(Some(with_solution!(self, |solution| solution.verified(options)?.into()))),
        })
    }

    fn cross_check(&self, py: Python<'_>, runner: &Runner) -> PyResult<String> {
        runner.run(py, |options| Ok(json(with_solution!(self, |own| own.cross_check(options))?)))
    }
}

#[pyfunction]
pub fn load(py: Python<'_>, runner: &Runner, path: PathBuf) -> PyResult<Held> {
    runner.run(py, |options| Ok(Held(Saved::load_with(&path, options)?)))
}

/// `kind` is that of a certificate, or the name of a family.
#[pyfunction]
pub fn from_json(py: Python<'_>, runner: &Runner, kind: &str, text: &str) -> PyResult<Held> {
    runner.run(py, |_| match kind {
        "certificate" => Ok(Held(Saved::Certificate(Certificate::from_json(text)?.into()))),
        "rate certificate" => {
            Ok(Held(Saved::RateCertificate(RateCertificate::from_json(text)?.into())))
        }
        family => Ok(match Family::named(family)? {
            Family::String => Solution::from_json(text)?.into(),
            Family::Hole => Hole::from_json(text)?.into(),
        }),
    })
}
