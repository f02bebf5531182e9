//! What one heading means.

use crate::physics::names::{Listed, QUANTITIES, Subject, listed};

/// The spellings of the uniform string's radius.
const RADII: [&str; 3] = ["r0", "r+", "rh"];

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
    pub listed: &'static Listed,
    pub form: Form,
    /// Whether it holds the square of a wavenumber.
    pub is_squared: bool,
    /// The power of L that the heading gives as a number, for a mass or an entropy.
    pub power: Option<u32>,
}

impl Meaning {
    /// The quantity's name in JSON.
    pub fn quantity(&self) -> &'static str {
        &self.listed.name
    }

    pub fn subject(&self) -> Subject {
        self.listed.subject
    }

    /// The same column, where the rows are solutions: a rate and a wavenumber are then a mode's.
    pub fn of_mode(self) -> Option<Self> {
        let (name, form) = match (self.quantity(), self.is_squared) {
            ("growth_rate", _) => ("growth_rates", self.form),
            ("rate_times_length", _) => ("growth_rates", Form::Circle),
            ("k", true) => ("negative_modes", self.form),
            ("k", false) => return Some(self),
            _ => return (self.subject() != Subject::Wave).then_some(self),
        };
        Some(Self { listed: listed(name)?, form, is_squared: false, power: None })
    }
}

/// Without spaces and the marks of TeX, and with Greek letters and raised digits spelled out.
pub(super) fn plain(heading: &str) -> String {
    let mut text = heading.replace("**", "^");
    let spellings = [
        ("λ", "lambda"),
        ("μ", "mu"),
        ("µ", "mu"),
        ("β", "beta"),
        ("Ω", "Omega"),
        ("ω", "omega"),
        ("γ", "gamma"),
        ("η", "eta"),
        ("₀", "0"),
        ("₁", "1"),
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

/// The form of a heading that starts or ends with a unit, for a length to this `power`.
fn unit_form(text: &str, name: &str, power: i32, square: &str) -> Option<Form> {
    let raised = if power.abs() > 1 { power.abs().to_string() } else { String::new() };
    let has = |unit: &str| match power {
        0 => false,
        1.. => text == format!("{name}{square}/{unit}{raised}"),
        // As in k^2 L^2, L^2 k^2, (kL)^2 and (Lk)^2.
        _ => [
            format!("{name}{square}{unit}{raised}"),
            format!("{unit}{raised}{name}{square}"),
            format!("{name}{unit}{raised}"),
            format!("{unit}{name}{raised}"),
        ]
        .iter()
        .any(|spelling| spelling == text),
    };
    if RADII.into_iter().any(has) { Some(Form::Ratio) } else { has("l").then_some(Form::Circle) }
}

/// A name from the table of quantities, with or without a unit.
fn by_name(text: &str) -> Option<Meaning> {
    QUANTITIES.iter().find_map(|listed| {
        let names = listed.aliases.iter().copied().chain([listed.name.as_str()]);
        let mut names = names.map(|name| name.replace('_', "")).filter(|name| text.contains(name));
        let may_square = ["k", "k_gl"].contains(&listed.name.as_str());
        names.find_map(|name| {
            [false, true].into_iter().take(1 + usize::from(may_square)).find_map(|is_squared| {
                let (square, power) =
                    if is_squared { ("2", 2 * listed.power) } else { ("", listed.power) };
                let is_bare = text.strip_prefix(&name) == Some(square);
                let form = if is_bare { Form::Own } else { unit_form(text, &name, power, square)? };
                Some(Meaning { listed, form, is_squared, power: None })
            })
        })
    })
}

pub(super) fn meaning(heading: &str) -> Option<Meaning> {
    let of = |quantity, form| {
        Some(Meaning { listed: listed(quantity)?, form, is_squared: false, power: None })
    };
    let exact = plain(heading);
    let text = exact.to_lowercase();
    match text.as_str() {
        // A capital N is mostly a number of points.
        "n" if exact == "n" => return of("tension", Form::Circle),
        "tl" | "lt" => return of("temperature", Form::Circle),
        "beta/l" | "1/tl" => return of("temperature", Form::InverseCircle),
        "mu" => return of("mass", Form::Mu),
        _ => {}
    }
    if let Some(found) = by_name(&text) {
        return Some(found);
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
    Some(Meaning { power, ..of(quantity, Form::Circle)? })
}

/// A column that says what a row is about, and is no quantity.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Label {
    /// D, less this much.
    Dimension(u32),
    /// A small d, which is D - 3 or D - 4 in one paper, and D - 1 in the next.
    Ambiguous,
    /// A number of points, or else a step.
    Resolution {
        is_step: bool,
    },
    Mode,
    Point,
}

pub(super) fn label(heading: &str) -> Option<Label> {
    let exact = plain(heading);
    Some(match (exact.as_str(), exact.to_lowercase().as_str()) {
        ("D", _) | (_, "dim" | "dimension") => Label::Dimension(0),
        ("D-4", _) => Label::Dimension(4),
        ("d" | "d-4", _) => Label::Ambiguous,
        ("N", _) | (_, "points") => Label::Resolution { is_step: false },
        (_, "h") => Label::Resolution { is_step: true },
        (_, "mode") => Label::Mode,
        (_, "point") => Label::Point,
        _ => return None,
    })
}

/// The name of what a claim may be of, from any of its spellings.
pub(crate) fn claimed_quantity(name: &str) -> Option<&'static str> {
    let meaning = meaning(name).filter(|meaning| meaning.form != Form::Circle)?;
    match (meaning.quantity(), meaning.is_squared) {
        ("k_gl", true) => Some("k_gl^2"),
        (name @ ("l_gl" | "k_gl" | "growth_rate"), _) => Some(name),
        _ => None,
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
            (&["k_c", "K_GL", "k_{\\rm GL}^2"], "k_gl", Form::Own, None),
            (&["k*r0", "$k r_0$", "r_+ k", "(k r_0)^2", "k^2 r_0^2"], "k", Form::Ratio, None),
            (&["Omega*L", "\\Omega L", "ΩL"], "growth_rate", Form::Circle, None),
            (&["L/r0", "L / r₀"], "length", Form::Ratio, None),
            (&["eta_1", "η₁", "mass_2"], "mass_2", Form::Own, None),
            (&["kretschmann*L^4"], "kretschmann", Form::Circle, None),
            (&["Lambda", "λ"], "lambda", Form::Own, None),
        ] {
            for heading in headings {
                let found = meaning(heading).map(|of| (of.quantity(), of.form, of.power));
                assert_eq!(found, Some((quantity, form, power)), "{heading}");
            }
        }
        for heading in
            ["N", "M", "T", "S", "beta", "T/L", "mass [kg]", "M/L^(d-3)", "M/L^-2", "GM/M0", ""]
        {
            assert!(meaning(heading).is_none(), "{heading}");
        }
    }
}
