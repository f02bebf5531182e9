//! Solutions, certificates and folders, held for Python.

use std::path::PathBuf;

use blackstring::Saved;
use pyo3::prelude::*;
use serde_json::json;

use crate::runner::{Failure, Fallible, Runner, Tabled, bad_input, tabled};

#[pyclass(frozen)]
pub struct Held(pub Saved);

pub fn wrong_kind() -> Failure {
    bad_input("this is not for that kind of file")
}

#[pymethods]
impl Held {
    fn kind(&self) -> &'static str {
        match self.0 {
            Saved::Solution(_) | Saved::Hole(_) => "solution",
            Saved::Branch(_) | Saved::HoleBranch(_) => "folder",
            _ => "certificate",
        }
    }

    fn family(&self) -> &'static str {
        if matches!(self.0, Saved::Hole(_) | Saved::HoleBranch(_)) { "hole" } else { "string" }
    }

    fn summary(&self, py: Python<'_>, runner: &Runner) -> PyResult<Tabled> {
        runner.run(py, |options| tabled(&self.0.summary(options)?))
    }

    /// Its one point or all its points, in ratios, as `of_points` reads them.
    fn points(&self) -> Fallible<String> {
        let points = match &self.0 {
            Saved::Solution(string) => json!([string.summary()]),
            Saved::Hole(hole) => json!([hole.summary()]),
            Saved::Branch(folder) => json!(folder.points()),
            Saved::HoleBranch(folder) => json!(folder.points()),
            _ => return Err(wrong_kind()),
        };
        Ok(points.to_string())
    }

    fn point(&self, py: Python<'_>, runner: &Runner, index: usize) -> PyResult<Self> {
        runner.run(py, |_| match &self.0 {
            Saved::Branch(folder) => Ok(Self(folder.solution(index)?.into())),
            Saved::HoleBranch(folder) => Ok(Self(folder.solution(index)?.into())),
            _ => Err(wrong_kind()),
        })
    }

    fn metric_error(&self) -> Fallible<String> {
        match &self.0 {
            Saved::Solution(string) => Ok(string.metric_error().to_string()),
            Saved::Hole(hole) => Ok(hole.metric_error().to_string()),
            _ => Err(wrong_kind()),
        }
    }

    fn length(&self, py: Python<'_>, runner: &Runner) -> PyResult<String> {
        runner.run(py, |_| match &self.0 {
            Saved::Solution(string) => Ok(json!(string.length()?).to_string()),
            Saved::Hole(hole) => Ok(json!(hole.length()?).to_string()),
            _ => Err(wrong_kind()),
        })
    }

    fn to_json(&self, py: Python<'_>, runner: &Runner) -> PyResult<String> {
        runner.run(py, |_| Ok(self.0.to_json()?))
    }

    fn save(&self, py: Python<'_>, runner: &Runner, path: PathBuf) -> PyResult<()> {
        runner.run(py, |_| Ok(self.0.save(&path)?))
    }
}

#[pyfunction]
pub fn load(py: Python<'_>, runner: &Runner, path: PathBuf) -> PyResult<Held> {
    runner.run(py, |options| Ok(Held(Saved::load(&path, options)?)))
}

#[pyfunction]
pub fn from_json(py: Python<'_>, runner: &Runner, text: &str) -> PyResult<Held> {
    runner.run(py, |_| Ok(Held(Saved::from_json(text)?)))
}
