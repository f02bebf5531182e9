//! The spellings of a number.

use super::fault::LineResult;
use crate::solution::Exact;

const THOUSANDS: [char; 8] = [',', '.', '\'', '’', '_', '\u{a0}', '\u{2009}', '\u{202f}'];
const EXPONENTS: [&str; 9] = ["*^", "*10^", "×10^", "e", "E", "d", "D", "q", "Q"];
/// Words that programs write in place of a number: missing values, and unevaluated constants.
const STAND_INS: &str = "nan inf infinity complexinfinity indeterminate missing na n/a null none \
                         nil true false pi e ∞ π";

/// A decimal point or comma.
#[derive(Clone, Copy)]
pub(super) struct DecimalMark {
    pub is_comma: bool,
    /// As in 1,000 and 1.000.
    pub may_be_thousands: bool,
}

/// A cell, as it was written.
#[derive(Clone)]
pub(crate) struct Number {
    pub value: Exact,
    /// The power of ten of its last digit. A fraction has none.
    pub last_place: Option<i32>,
    /// As in 1.2345(6) and 1.2345 ± 0.0006.
    pub error: Option<Exact>,
    pub(super) mark: Option<DecimalMark>,
}

impl Number {
    /// A cell with no table around it to say what a comma means.
    pub fn alone(text: &str) -> LineResult<Self> {
        let number = parse(text.trim())?;
        if number.mark.is_some_and(|mark| mark.is_comma && mark.may_be_thousands) {
            return Err("its comma could mark decimals or thousands".into());
        }
        Ok(number)
    }
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(super) fn parse(cell: &str) -> LineResult<Number> {
    if let Some((value, error)) = ["±", "+/-", "+-"].iter().find_map(|sign| cell.split_once(sign))
    {
        let error = without_error(error.trim())?.value;
        let is_size = error.to_rational() >= 0;
        return Ok(Number {
            error: Some(is_size.then_some(error).ok_or("an error is not negative")?),
            ..without_error(value.trim())?
        });
    }
    let bracketed =
        cell.split_once('(').and_then(|(before, rest)| Some((before, rest.split_once(')')?)));
    let Some((before, (units, after))) = bracketed else { return without_error(cell) };
    let is_exponent = after.is_empty() || EXPONENTS.iter().any(|mark| after.starts_with(mark));
    let number = without_error(&if is_exponent && is_digits(units) {
        format!("{before}{after}")
    } else {
        cell.into()
    })?;
    let error = number.last_place.and_then(|place| format!("{units}e{place}").parse().ok());
    Ok(Number { error: Some(error.ok_or("only a decimal has an error in brackets")?), ..number })
}

fn without_error(cell: &str) -> LineResult<Number> {
    let text = cell.trim_matches('\'').replace(['\u{2212}', '\u{2013}'], "-");
    let (sign, text) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    let (plain, mark) = match text.split_once('/') {
        // With a leading zero it is a date.
        Some((above, below)) => [above, below]
            .iter()
            .all(|part| is_digits(part) && (part.len() == 1 || !part.starts_with('0')))
            .then(|| (text.to_owned(), None)),
        None => plain_decimal(text),
    }
    .ok_or("expected a finite number such as 0.5, 1e-4 or 1/3")?;
    let value = format!("{sign}{plain}").parse::<Exact>().map_err(|cause| cause.to_string())?;
    let (significand, exponent) = plain.split_once(['e', 'E']).unwrap_or((&plain, "0"));
    let decimals = significand.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    let last_place = exponent
        .parse::<i32>()
        .ok()
        .filter(|_| !plain.contains('/'))
        .map(|exponent| exponent - decimals);
    Ok(Number { value, last_place, error: None, mark })
}

fn plain_decimal(text: &str) -> Option<(String, Option<DecimalMark>)> {
    let marked = EXPONENTS.iter().find_map(|&mark| Some((mark, text.split_once(mark)?)));
    let (significand, exponent) = match (marked, text.find(['+', '-'])) {
        (Some((mark, (significand, power))), _) => {
            is_digits(power.strip_prefix(['+', '-']).unwrap_or(power)).then_some(())?;
            (significand, format!("{}{power}", if mark == "E" { mark } else { "e" }))
        }
        // Fortran drops the letter to make room for a third digit.
        (None, Some(at)) => {
            let (significand, power) = (&text[..at], &text[at + 1..]);
            let has_one_digit = significand.find('.').is_some_and(|point| point <= 1);
            let is_long = power.len() == 3 && is_digits(power) && !power.starts_with('0');
            (has_one_digit && is_long).then(|| (significand, format!("e{}", &text[at..])))?
        }
        (None, None) => (text, String::new()),
    };
    let significand = without_precision_mark(significand)?;
    let Some(at) = significand.rfind(['.', ',']) else {
        let whole = without_thousands(significand, '.').filter(|whole| !whole.is_empty())?;
        return Some((format!("{whole}{exponent}"), None));
    };
    let (whole, fraction) = (&significand[..at], &significand[at + 1..]);
    let is_comma = significand[at..].starts_with(',');
    let may_be_thousands = exponent.is_empty() && fraction.len() == 3 && is_first_group(whole);
    let whole = without_thousands(whole, if is_comma { ',' } else { '.' })?;
    let is_whole = is_digits(fraction) || (fraction.is_empty() && !is_comma && !whole.is_empty());
    let mark = DecimalMark { is_comma, may_be_thousands };
    is_whole.then(|| (format!("{whole}.{fraction}{exponent}"), Some(mark)))
}

/// Mathematica's 1.5`, 1.5`20. and 1.5``20.
fn without_precision_mark(text: &str) -> Option<&str> {
    let Some((digits, precision)) = text.split_once('`') else { return Some(text) };
    let precision = precision.strip_prefix('`').unwrap_or(precision).replacen('.', "", 1);
    (precision.is_empty() || is_digits(&precision)).then_some(digits)
}

fn is_first_group(text: &str) -> bool {
    is_digits(text) && text.len() <= 3 && !text.starts_with('0')
}

/// The integer part without its thousands separators, which must differ from the `decimal_mark`.
fn without_thousands(whole: &str, decimal_mark: char) -> Option<String> {
    let Some(mark) = whole.chars().find(|c| !c.is_ascii_digit()) else {
        return Some(whole.to_owned());
    };
    let mut groups = whole.split(mark);
    let is_grouped = groups.next().is_some_and(is_first_group)
        && groups.all(|group| group.len() == 3 && is_digits(group));
    (is_grouped && mark != decimal_mark && THOUSANDS.contains(&mark))
        .then(|| whole.replace(mark, ""))
}

pub(super) fn is_number(cell: &str) -> bool {
    parse(cell).is_ok()
}

/// Whether a cell may have been meant as a number: `1.5x`, `~2`, `NaN`, `Pi/2`, `****`.
pub(super) fn is_like_number(cell: &str) -> bool {
    let bare = cell.trim_start_matches(|c: char| !c.is_alphanumeric());
    let word = bare.split(|c: char| !c.is_alphabetic()).next().unwrap_or(bare);
    let is_stand_in = |text: &str| STAND_INS.split(' ').any(|s| s.eq_ignore_ascii_case(text));
    let has_decimals = cell.split('.').skip(1).any(|rest| rest.starts_with(char::is_numeric));
    (bare.is_empty() && !cell.is_empty())
        || bare.starts_with(char::is_numeric)
        || is_stand_in(bare)
        || (is_stand_in(word) && bare[word.len()..].starts_with(['/', '*', '[', '^']))
        || (has_decimals && !cell.contains([' ', '=']))
}
