//! Which columns of a table are read, and what each holds.

use rug::Rational;

use super::heading::{Form, Meaning, label, meaning, plain};
use crate::continuation::Checks;
use crate::error::{Error, Result, printable, shown};
use crate::physics::names::Subject;
use crate::run::Units;
use crate::written::parse;

pub(super) const AMBIGUOUS: &str =
    "papers differ on what a dimension d or n is, so name it D or D-4";

/// The heading of the column whose errors this one holds.
fn error_of(heading: &str) -> Option<&str> {
    let mut suffixes = ["_error", "_err", " error", " err"].into_iter();
    let suffix = suffixes.find(|suffix| heading.to_ascii_lowercase().ends_with(suffix))?;
    Some(&heading[..heading.len() - suffix.len()])
}

/// The factor before a name, as in `2*Omega`, and that name. Only `--columns` may give one.
fn factored(heading: &str, is_given: bool) -> (Rational, &str) {
    let split = heading.split_once('*').filter(|_| is_given);
    let parts =
        split.and_then(|(factor, name)| Some((parse(factor).ok()?.value.to_rational(), name)));
    parts.filter(|(factor, _)| *factor > 0).unwrap_or((1.into(), heading))
}

pub(super) fn is_known(heading: &str, is_given: bool) -> bool {
    let stem = error_of(heading).unwrap_or(heading);
    label(heading).is_some() || meaning(factored(stem, is_given).1).is_some()
}

/// For each heading, whether its column is left out: by `ignored`, with its errors, or as one that
/// needs no check.
pub(super) fn left_out(headings: &[String], ignored: &[String]) -> Result<Vec<bool>> {
    // The program's own tables have all its checks, and a specific heat that is not judged.
    let is_own_table = Checks::NAMES.iter().all(|check| headings.iter().any(|it| it == check));
    let is_own = |name: &str| {
        Checks::NAMES.contains(&name) || name == "specific_heat" || name.starts_with("GC/L^")
    };
    let stems = || headings.iter().map(|heading| error_of(heading).unwrap_or(heading));
    let needs_none = |(at, stem): (usize, &str)| {
        stem == "_" || (at == 0 && stem.is_empty()) || (is_own_table && is_own(stem))
    };
    let mut all: Vec<bool> = stems().enumerate().map(needs_none).collect();
    for name in ignored {
        let is_spelled_so = headings.contains(name);
        let is_named = |it: &str| it == name || !is_spelled_so && it.eq_ignore_ascii_case(name);
        if !headings.iter().any(|heading| is_named(heading)) {
            let cause =
                format!("--ignore names \"{}\", and the table has no such column", shown(name));
            return Err(Error::BadInput(cause));
        }
        for ((is_out, heading), stem) in all.iter_mut().zip(headings).zip(stems()) {
            *is_out |= is_named(heading) || is_named(stem);
        }
    }
    Ok(all)
}

/// The error for columns of numbers that are not understood. They would otherwise pass unchecked.
pub(super) fn not_understood(unknown: &[&String], ignored: &[String]) -> Error {
    if unknown.iter().any(|heading| heading.is_empty()) {
        let cause = "a column of numbers has no name; name each column with --columns, and _ for one to leave out";
        return Error::BadInput(cause.into());
    }
    let quoted = |name: &String| match name.contains([',', '"']) {
        true => format!("\"{}\"", name.replace('"', "\"\"")),
        false => name.clone(),
    };
    let list =
        ignored.iter().chain(unknown.iter().copied()).map(quoted).collect::<Vec<_>>().join(",");
    let is_word = list.chars().all(|letter| letter.is_alphanumeric() || ",_/^+-.".contains(letter));
    let option = if is_word { list } else { format!("'{}'", list.replace('\'', "'\\''")) };
    let names: Vec<String> = unknown.iter().map(|heading| shown(heading)).collect();
    let advice = match names.concat().contains('\u{fffd}') {
        true => "save the table in UTF-8",
        false => "rename them, as in temperature, TL or n",
    };
    Error::BadInput(format!(
        "these columns hold numbers, and are not understood: \"{}\"; {advice}, or leave them unchecked with --ignore {}",
        names.join("\", \""),
        printable(&option)
    ))
}

/// A column of values.
#[derive(Clone, Debug)]
pub(super) struct Column {
    pub heading: String,
    pub meaning: Meaning,
    /// What its cells are multiplied by, to give that quantity.
    pub factor: Rational,
    /// Its place among the columns that are read, and that of its errors.
    pub cell: usize,
    pub error_cell: Option<usize>,
}

pub(super) fn refusal(heading: &str, cause: &str) -> Error {
    Error::BadInput(format!("the column \"{}\" {cause}", shown(heading)))
}

impl Column {
    /// Fails if its heading has a power of L that is not that of D dimensions.
    pub fn require_dimension(&self, dim: u32) -> Result<()> {
        let name = self.meaning.quantity();
        let power = dim - if name == "mass" { 3 } else { 2 };
        let cause = format!("does not fit D = {dim}, in which the {name} is over L^{power}");
        let fits = self.meaning.power.is_none_or(|given| given == power);
        fits.then_some(()).ok_or_else(|| refusal(&self.heading, &cause))
    }
}

/// The columns of quantities among the `known` headings.
pub(super) fn columns(known: &[&String], is_given: bool, units: Units) -> Result<Vec<Column>> {
    let is_of_solution = |heading: &&String| {
        meaning(factored(heading, is_given).1).is_some_and(|of| of.subject() == Subject::Solution)
    };
    let (has_solutions, mut all) = (known.iter().any(is_of_solution), Vec::<Column>::new());
    for (cell, heading) in known.iter().enumerate() {
        let (factor, name) = factored(heading, is_given);
        let Some(mut meaning) = meaning(name) else { continue };
        if has_solutions {
            let refuse = || {
                refusal(
                    heading,
                    "is of a ripple on the uniform string, and others are of a solution; leave one out with --ignore",
                )
            };
            meaning = meaning.of_mode().ok_or_else(refuse)?;
        }
        if all.iter().any(|other| other.heading == **heading) {
            return Err(refusal(heading, "is there twice"));
        }
        if meaning.form == Form::Own {
            let is_converted = units == Units::Circle
                && (!meaning.subject().is_uniform()
                    || has_solutions && meaning.subject() == Subject::Wave);
            meaning.form = if is_converted { Form::Circle } else { Form::Ratio };
        }
        all.push(Column { heading: (*heading).clone(), meaning, factor, cell, error_cell: None });
    }
    for (cell, heading) in known.iter().enumerate() {
        let Some(of) = error_of(heading) else { continue };
        let own =
            all.iter_mut().find(|column| plain(&column.heading).eq_ignore_ascii_case(&plain(of)));
        if own.is_none_or(|own| own.error_cell.replace(cell).is_some()) {
            let cause = format!("must be the only errors of a column \"{}\"", shown(of));
            return Err(refusal(heading, &cause));
        }
    }
    Ok(all)
}
