//! The spellings of a number, and of its error.

use rug::ops::Pow;
use rug::{Float, Rational};

use super::number::{Accuracy, DecimalMark, Written};
use crate::solution::Exact;

type Parsed<T> = Result<T, String>;

const THOUSANDS: [char; 8] = [',', '.', '\'', '’', '_', '\u{a0}', '\u{2009}', '\u{202f}'];
const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";
const SIGNS: [(&str, &str); 9] = [
    ("\\pm", "±"),
    ("+/-", "±"),
    ("+-", "±"),
    ("\\times", "×"),
    ("\\cdot", "×"),
    ("\\,", "\u{2009}"),
    ("\u{2212}", "-"),
    ("\u{2013}", "-"),
    ("*^", "e"),
];
/// The most digits that Mathematica's mark may claim.
const MOST_PRECISION: f64 = 10_000.0;
const NO_NUMBER: &str = "expected a finite number such as 0.5, 1e-4 or 1/3";

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

pub(crate) fn is_number(text: &str) -> bool {
    parse(text).is_ok()
}

/// Without the marks of TeX, with one sign for each meaning, and with `^` before raised digits.
fn plain(text: &str) -> String {
    let mut plain = String::new();
    let mut was_raised = false;
    for letter in text.trim_matches('\'').chars().filter(|letter| !"${}".contains(*letter)) {
        let lowered = RAISED.chars().zip("0123456789+-".chars()).find(|pair| pair.0 == letter);
        plain.extend((lowered.is_some() && !was_raised).then_some('^'));
        plain.push(lowered.map_or(letter, |pair| pair.1));
        was_raised = lowered.is_some();
    }
    let signs = SIGNS.into_iter().filter(|(sign, _)| text.contains(*sign));
    signs.fold(plain, |plain, (sign, own)| plain.replace(sign, own))
}

pub(crate) fn parse(text: &str) -> Parsed<Written> {
    let text = plain(text);
    let text = text.trim();
    let enclosed = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let factored = text.strip_prefix('(').and_then(|rest| rest.rsplit_once(')'));
    let (sum, power) = factored.or(enclosed.zip(Some(""))).unwrap_or((text, ""));
    match (sum.split_once('±'), enclosed.and_then(|ends| ends.split_once(','))) {
        // Arb leaves out a midpoint of zero.
        (Some(("", error)), _) if enclosed.is_some() => with_error("0", error),
        (Some((value, error)), _) if split_power(&format!("1{power}")).0 == "1" => {
            with_error(&format!("{}{power}", value.trim()), &format!("{}{power}", error.trim()))
        }
        (None, Some((lower, upper))) => interval(lower, upper),
        _ => single(text),
    }
}

fn with_error(value: &str, error: &str) -> Parsed<Written> {
    let (value, error) = (single(value)?, single(error)?);
    match error.value.to_rational() {
        _ if value.has_error() || error.has_error() => Err("a number has one error".into()),
        error if error < 0 => Err("an error is not negative".into()),
        error => Ok(value.with_error(error)),
    }
}

/// Its midpoint, with half its width for the error.
fn interval(lower: &str, upper: &str) -> Parsed<Written> {
    let ends = [single(lower)?, single(upper)?];
    let [lower, upper] = ends.each_ref().map(|end| end.value.to_rational());
    if lower > upper || ends.iter().any(Written::has_error) {
        return Err("an interval is a lower end and an upper end, with no errors".into());
    }
    let error = (upper - &lower) / 2u32;
    let value = exact(&(lower + &error).to_string())?;
    let last_place = ends[0].last_place.min(ends[1].last_place);
    Ok(Written { value, last_place, accuracy: Accuracy::Error(error), mark: None })
}

fn exact(text: &str) -> Parsed<Exact> {
    text.parse().map_err(|cause: crate::error::Error| cause.to_string())
}

/// The significand, and the power of ten as a decimal writes it, or an empty text.
fn split_power(text: &str) -> (&str, String) {
    let unsigned = text.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let before = unsigned.strip_suffix(['+', '-']).unwrap_or(unsigned);
    let (power, digits) = (&text[before.len()..], &text[unsigned.len()..]);
    // Fortran drops the letter to make room for a third digit.
    let is_fortran = power.len() == 4
        && digits.len() == 3
        && !digits.starts_with('0')
        && before.find('.').is_some_and(|point| point <= 1);
    let significand = match before.strip_suffix("10^") {
        Some("") => Some("1"),
        Some(product) => product.trim_end().strip_suffix(['×', '·', '*', 'x']).map(str::trim_end),
        None if is_fortran && before.ends_with(|last: char| last.is_ascii_digit()) => Some(before),
        None => before.strip_suffix(['e', 'E', 'd', 'D', 'q', 'Q']),
    };
    let letter = if before.ends_with('E') { 'E' } else { 'e' };
    let found = significand.filter(|_| !digits.is_empty());
    found.map_or((text, String::new()), |significand| (significand, format!("{letter}{power}")))
}

/// A fraction, or a decimal that may have an error in brackets or Mathematica's mark.
fn single(text: &str) -> Parsed<Written> {
    let text = text.trim();
    let (sign, text) = text.split_at(usize::from(text.starts_with(['+', '-'])));
    if let Some((above, below)) = text.split_once('/') {
        // With a leading zero it is a date.
        let is_whole = |part: &str| is_digits(part) && (part.len() == 1 || !part.starts_with('0'));
        (is_whole(above) && is_whole(below)).then_some(()).ok_or(NO_NUMBER)?;
        let value = exact(&format!("{sign}{text}"))?;
        return Ok(Written { value, last_place: None, accuracy: Accuracy::Exact, mark: None });
    }
    let (significand, power) = split_power(text);
    let (digits, suffix) =
        significand.split_at(significand.find(['(', '`']).unwrap_or(significand.len()));
    let (digits, mark) = decimal(digits).ok_or(NO_NUMBER)?;
    let value = exact(&format!("{sign}{digits}{power}"))?;
    let decimals = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i32);
    let last_place = power.get(1..).and_then(|power| power.parse().ok()).unwrap_or(0) - decimals;
    let is_zero = !digits.contains(|digit| ('1'..='9').contains(&digit));
    let accuracy = match suffix.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')) {
        Some(units) if is_digits(units) => {
            Accuracy::Error(exact(&format!("{units}e{last_place}"))?.to_rational())
        }
        // With a point, as in 717.3(2.1), it is in the units of the significand.
        Some(error) => {
            let (error, _) = decimal(error).ok_or(NO_NUMBER)?;
            Accuracy::Error(exact(&format!("{error}{power}"))?.to_rational())
        }
        // A lone mark stands for a machine number, and says nothing of its error.
        None if !["", "`"].contains(&suffix) => precision(&value, suffix).ok_or(NO_NUMBER)?,
        None if is_zero || (mark.is_none() && power.is_empty() && suffix.is_empty()) => {
            Accuracy::Exact
        }
        None => Accuracy::LastDigit,
    };
    Ok(Written { value, last_place: Some(last_place), accuracy, mark })
}

/// Mathematica's `20 is a relative error of 1e-20, and ``20 an absolute one.
fn precision(value: &Exact, suffix: &str) -> Option<Accuracy> {
    let (size, digits) = match suffix.strip_prefix("``") {
        Some(digits) => (Rational::from(1), digits),
        None => (value.to_rational().abs(), suffix.strip_prefix('`')?),
    };
    let digits = Some(digits).filter(|digits| is_digits(&digits.replacen('.', "", 1)))?;
    let digits = digits.parse().ok().filter(|digits| *digits <= MOST_PRECISION)?;
    let share = Float::with_val(64, 10).pow(-f64::fract(digits)).to_rational()?;
    Some(Accuracy::Precision(size * share * Rational::from(10).pow(-(digits as i32))))
}

/// The digits with a decimal point and no thousands separators, and the mark that they had.
fn decimal(text: &str) -> Option<(String, Option<DecimalMark>)> {
    let Some(at) = text.rfind(['.', ',']) else {
        return Some((without_thousands(text, '.').filter(|whole| !whole.is_empty())?, None));
    };
    let (whole, is_comma) = (&text[..at], text[at..].starts_with(','));
    let fraction = &text[at + 1..];
    let may_be_thousands = fraction.len() == 3 && is_first_group(whole);
    let whole = without_thousands(whole, if is_comma { ',' } else { '.' })?;
    let is_whole = is_digits(fraction) || (fraction.is_empty() && !is_comma && !whole.is_empty());
    let mark = DecimalMark { is_comma, may_be_thousands };
    is_whole.then(|| (format!("{whole}.{fraction}"), Some(mark)))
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_gives_its_value_and_its_error() {
        for (texts, value, error) in [
            (&["7", "14/2", "7(0)", "7.0+-0", "[7,7]"][..], "7", "0"),
            (&["0", "0.000", "-0e5", "0.`20"], "0", "0"),
            (&["7.", "7e0", "7`", "7(1)", "[6, 8]"], "7", "1"),
            (&["1e-3", "10^-3", "$10^{-3}$", "10⁻³"], "0.001", "0.001"),
            (&["1.9×10⁻¹", "1.9 × 10^-1", "1.9\\times10^{-1}", "1,9D-01"], "0.19", "0.01"),
            (&["$1.9 \\cdot 10^{\u{2212}1}$", "1.9*^-1", "1.9x10^-1"], "0.19", "0.01"),
            (&["717.3(2.1)e-2", "7.173(21)", "(717.3 ± 2.1) × 10^-2"], "7.173", "0.021"),
            (&["(7.173+/-0.021)e+00", "[7.173 +/- 2.1e-2]", "$7.173\\pm0.021$"], "7.173", "0.021"),
            (&["[7.17,7.18]"], "7.175", "0.005"),
            (&["[+/- 1e-3]", "0.000(1)", "0``3"], "0", "0.001"),
            (&["2.5`3.", "25.`3*^-1"], "2.5", "0.0025"),
            (&["1.5-100"], "1.5e-100", "1e-101"),
        ] {
            for text in texts {
                let found = parse(text).unwrap_or_else(|cause| panic!("{text}: {cause}"));
                let wanted = [value, error].map(|part| exact(part).unwrap().to_rational());
                assert_eq!([found.value.to_rational(), found.error()], wanted, "{text}");
            }
        }
        let refused = "(7) (7±1)5 7±1±1 7(1)±1 7±-1 [8,7] [7] 7( 7() 7e 1.9×10 2² 7`x 2-3 01/02 e5";
        for text in refused.split(' ') {
            assert!(!is_number(text), "{text}");
        }
    }
}
