//! Tables for LaTeX. They need no package, and hold only ASCII outside their comments.

use std::fmt::Write;

/// A longer table is cut into several, so that each fits on a page.
const PAGE_ROWS: usize = 40;
/// A longer number is broken over lines.
const LINE_DIGITS: usize = 70;

fn escaped(text: &str) -> String {
    text.chars().fold(String::new(), |mut all, letter| {
        let raised = "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().position(|digit| digit == letter);
        let lowered = "₀₁₂₃₄₅₆₇₈₉".chars().position(|digit| digit == letter);
        let greek = [
            ('β', "beta"),
            ('ε', "varepsilon"),
            ('λ', "lambda"),
            ('μ', "mu"),
            ('Ω', "Omega"),
            ('·', "cdot"),
            ('±', "pm"),
            ('×', "times"),
        ];
        let symbol = greek.iter().find(|(known, _)| *known == letter);
        // Writing to a string cannot fail.
        let _ = match (letter, raised, lowered, symbol) {
            (_, Some(digit), ..) => write!(all, "$^{digit}$"),
            (_, _, Some(digit), _) => write!(all, "$_{digit}$"),
            (.., Some((_, name))) => write!(all, "$\\{name}$"),
            ('&' | '%' | '$' | '#' | '_' | '{' | '}', ..) => write!(all, "\\{letter}"),
            ('^' | '~', ..) => write!(all, "\\{letter}{{}}"),
            ('\\', ..) => write!(all, "$\\backslash$"),
            ('<' | '>' | '|', ..) => write!(all, "${letter}$"),
            // After the end of a row, these would be read as its arguments.
            ('[' | '*', ..) => write!(all, "{{{letter}}}"),
            (' '..='~', ..) => write!(all, "{letter}"),
            _ => write!(all, "[U+{:04X}]", u32::from(letter)),
        };
        all
    })
}

/// A number such as `-1.23(4)e-5` is set as mathematics, and all else as text.
fn cell(text: &str) -> String {
    let (digits, power) =
        text.split_once(['e', 'E']).map_or((text, None), |(digits, power)| (digits, Some(power)));
    let unsigned = digits.trim_start_matches(['-', '+']);
    let is_number = unsigned.starts_with(|first: char| first.is_ascii_digit())
        && unsigned.chars().all(|letter| letter.is_ascii_digit() || "./()".contains(letter));
    let (true, Ok(power)) = (is_number, power.map(str::parse::<i32>).transpose()) else {
        return escaped(text);
    };
    let lines: Vec<_> =
        digits.as_bytes().chunks(LINE_DIGITS).map(String::from_utf8_lossy).collect();
    let power = power.map(|power| format!("\\times10^{{{power}}}")).unwrap_or_default();
    match format!("${}{power}$", lines.join("$\\\\\n$")) {
        one if lines.len() == 1 => one,
        several => format!("\\begin{{tabular}}[t]{{@{{}}l@{{}}}}{several}\\end{{tabular}}"),
    }
}

fn line(cells: &[String]) -> String {
    cells.iter().map(|text| cell(text)).collect::<Vec<_>>().join(" & ") + " \\\\\n"
}

pub fn comment(text: &str) -> String {
    text.lines().fold(String::new(), |all, line| all + "% " + line + "\n")
}

/// One table, as its rows come.
pub struct Tabular {
    /// All that stands before the first row of each page.
    opening: String,
    rows: usize,
}

impl Tabular {
    /// A `header` of one cell is a title across all `columns`.
    pub fn new(header: &[String], columns: usize) -> Self {
        let header = match header {
            [] => String::new(),
            [title] => {
                format!("\\multicolumn{{{columns}}}{{l}}{{{}}} \\\\\n\\hline\n", escaped(title))
            }
            _ => line(header) + "\\hline\n",
        };
        Self {
            opening: format!("\\begin{{tabular}}{{{}}}\n\\hline\n{header}", "l".repeat(columns)),
            rows: 0,
        }
    }

    pub fn row(&mut self, cells: &[String]) -> String {
        let lead = match self.rows {
            0 => self.opening.clone(),
            rows if rows % PAGE_ROWS == 0 => self.closing() + &self.opening,
            _ => String::new(),
        };
        self.rows += 1;
        lead + &line(cells)
    }

    pub fn closing(&self) -> String {
        if self.rows == 0 { String::new() } else { "\\hline\n\\end{tabular}\n\n".into() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_keeps_every_digit_and_a_text_loses_its_powers_over_tex() {
        for (text, set) in [
            ("-1.23(4)e-5", r"$-1.23(4)\times10^{-5}$"),
            ("1/3", "$1/3$"),
            ("entropy", "entropy"),
            ("1e", "1e"),
            ("r_min & 5%", r"r\_min \& 5\%"),
            ("k²L^2", r"k$^2$L\^{}2"),
            ("[é", "{[}[U+00E9]"),
        ] {
            assert_eq!(cell(text), set);
        }
        assert_eq!(cell(&"7".repeat(200)).matches('7').count(), 200);
    }
}
