//! What the heading of a column means.

use crate::continuation::Checks;
use crate::error::{Error, Result, printable, shown};
use crate::run::Units;

const OWN_NAMES: [&str; 10] = [
    "beta_c",
    "lambda",
    "mass",
    "tension",
    "temperature",
    "entropy",
    "r_min",
    "r_max",
    "horizon_length",
    "axis_length",
];

/// How a column expresses its quantity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    /// The program's own name, in the units that the caller has chosen.
    Own,
    Ratio,
    Circle,
    /// μ, which is 16π times the mass in units of the circle.
    Mu,
    /// β/L, which is one over TL.
    InverseCircle,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Meaning {
    /// The quantity's name in JSON.
    pub quantity: &'static str,
    pub form: Form,
    /// The power of L that the heading gives as a number.
    power: Option<u32>,
}

/// Without spaces and the marks of TeX, and with Greek letters and raised digits spelled out.
fn plain(heading: &str) -> String {
    let mut text = heading.replace("**", "^");
    let spellings = [
        ("λ", "lambda"),
        ("μ", "mu"),
        ("µ", "mu"),
        ("β", "beta"),
        ("₀", "0"),
        ("−", "-"),
        ("\\cdot", ""),
        ("\\mathrm", ""),
        ("\\text", ""),
        ("\\rm", ""),
        ("\\,", ""),
    ];
    spellings.iter().for_each(|(from, to)| text = text.replace(from, to));
    for (raised, digit) in "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().zip(0..10) {
        text = text.replace(raised, &digit.to_string());
    }
    text.replace(|c: char| c.is_whitespace() || "_{}()$\"'\\^*·".contains(c), "")
}

fn meaning(heading: &str) -> Option<Meaning> {
    let (exact, of) =
        (plain(heading), |quantity, form| Some(Meaning { quantity, form, power: None }));
    let text = exact.to_lowercase();
    if let Some(own) = OWN_NAMES.iter().find(|own| own.replace('_', "") == text) {
        return of(own, Form::Own);
    }
    match text.as_str() {
        // A capital N is mostly a number of points.
        "n" if exact == "n" => return of("tension", Form::Circle),
        "lam" => return of("lambda", Form::Own),
        "tl" | "lt" => return of("temperature", Form::Circle),
        "beta/l" | "1/tl" => return of("temperature", Form::InverseCircle),
        "mu" => return of("mass", Form::Mu),
        "rmin/l" => return of("r_min", Form::Circle),
        "rmax/l" => return of("r_max", Form::Circle),
        "rmin/r0" => return of("r_min", Form::Ratio),
        "rmax/r0" => return of("r_max", Form::Ratio),
        _ => {}
    }
    let (above, below) = text.split_once('/')?;
    let symbols = [("m", "mass"), ("n", "tension"), ("t", "temperature"), ("s", "entropy")];
    let &(symbol, quantity) =
        symbols.iter().find(|(symbol, _)| above.trim_matches('g') == *symbol)?;
    if above == symbol
        && below.strip_prefix(symbol).is_some_and(|index| ["0", "gl"].contains(&index))
    {
        return of(quantity, Form::Ratio);
    }
    let power = match (symbol, below.strip_prefix('l')?) {
        ("m", "d-3") | ("s", "d-2") if exact.contains('D') => None,
        ("m" | "s", "") => Some(1),
        ("m" | "s", digits) => Some(digits.parse().ok()?),
        _ => return None,
    };
    Some(Meaning { quantity, form: Form::Circle, power })
}

/// The heading of the column whose errors this one holds.
fn error_of(heading: &str) -> Option<&str> {
    let mut suffixes = ["_error", "_err", " error", " err"].into_iter();
    let suffix = suffixes.find(|suffix| heading.to_ascii_lowercase().ends_with(suffix))?;
    Some(&heading[..heading.len() - suffix.len()])
}

pub(super) fn is_known(heading: &str) -> bool {
    meaning(error_of(heading).unwrap_or(heading)).is_some()
}

/// Whether a column says which dimension the rows are of. A small d is D - 3 or D - 1 in many papers.
pub(super) fn is_dimension(heading: &str) -> bool {
    plain(heading) == "D" || ["dim", "dimension"].contains(&plain(heading).to_lowercase().as_str())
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
    /// Its place among the columns that are read, and that of its errors.
    pub cell: usize,
    pub error_cell: Option<usize>,
}

/// The columns of values among the `known` headings, in D dimensions.
pub(super) fn columns(known: &[&String], dim: u32, units: Units) -> Result<Vec<Column>> {
    let refuse = |heading: &str, cause: &str| {
        Err(Error::BadInput(format!("the column \"{}\" {cause}", shown(heading))))
    };
    let mut all = Vec::<Column>::new();
    for (cell, heading) in known.iter().enumerate() {
        let Some(mut meaning) = meaning(heading) else { continue };
        let power = dim - if meaning.quantity == "mass" { 3 } else { 2 };
        if meaning.power.is_some_and(|given| given != power) {
            let name = meaning.quantity;
            let cause = format!("does not fit D = {dim}, in which the {name} is over L^{power}");
            return refuse(heading, &cause);
        }
        if all.iter().any(|other| other.heading == **heading) {
            return refuse(heading, "is there twice");
        }
        if meaning.form == Form::Own {
            meaning.form = if units == Units::Circle { Form::Circle } else { Form::Ratio };
        }
        all.push(Column { heading: (*heading).clone(), meaning, cell, error_cell: None });
    }
    for (cell, heading) in known.iter().enumerate() {
        let Some(of) = error_of(heading) else { continue };
        let own =
            all.iter_mut().find(|column| plain(&column.heading).eq_ignore_ascii_case(&plain(of)));
        if own.is_none_or(|own| own.error_cell.replace(cell).is_some()) {
            let cause = format!("must be the only errors of a column \"{}\"", shown(of));
            return refuse(heading, &cause);
        }
    }
    match all.iter().any(|column| column.meaning.quantity != all[0].meaning.quantity) {
        true => Ok(all),
        false => Err(Error::BadInput(format!(
            "a row needs two different quantities, and the columns give {}; name them as in mass, GM/L^{}, n or TL",
            all.first().map_or("none".into(), |only| format!("only the {}", only.meaning.quantity)),
            dim - 3
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_are_read_as_people_write_them_and_a_doubtful_one_is_not() {
        for (headings, quantity, form, power) in [
            (
                &["GM/L^2", "M / L**2", "$G M/L^{2}$", "m/l²", "M/L2", "G*M/L^(2)"][..],
                "mass",
                Form::Circle,
                Some(2),
            ),
            (&["GM/L^(D-3)"], "mass", Form::Circle, None),
            (&["M/M0", "M/M_GL", "M / M₀"], "mass", Form::Ratio, None),
            (&["mu", "\\mu", "μ"], "mass", Form::Mu, None),
            (&["TL", "T*L", "T L", "L·T"], "temperature", Form::Circle, None),
            (&["beta/L", "β / L", "1/(TL)"], "temperature", Form::InverseCircle, None),
            (&["S/L^13", "GS/L¹³"], "entropy", Form::Circle, Some(13)),
            (&["Lambda", "λ"], "lambda", Form::Own, None),
        ] {
            for heading in headings {
                assert_eq!(meaning(heading), Some(Meaning { quantity, form, power }), "{heading}");
            }
        }
        for heading in
            ["N", "M", "T", "S", "beta", "T/L", "mass [kg]", "M/L^(d-3)", "M/L^-2", "GM/M0", ""]
        {
            assert!(!is_known(heading), "{heading}");
        }
    }
}
