//! With one cell or heading spoiled, a table gives the clean result or an error that names the line.

use fastrand::Rng;

use super::read;

/// None of these turns a number into another number, or a heading into another heading.
const JUNK: [&str; 22] = [
    "x", "?", "abc", "#N/A", "#N/B", "########", "#VALUE!", "NaN", "Infinity", "****", "--", "\"",
    "$", "~", "..", "\u{1b}", "\u{fffd}", "/M", "[km]", "^2", "(?)", "1.#INF",
];

fn choose<T: Copy>(random: &mut Rng, items: &[T]) -> T {
    items[random.usize(..items.len())]
}

/// A number of eighths in some spelling.
fn spell(random: &mut Rng, eighths: i32, mark: &str) -> String {
    let value = f64::from(eighths) / 8.0;
    let text = match random.u8(..5) {
        0 => format!("{eighths}/8"),
        1 => format!("{value:.5e}").replace('e', choose(random, &["E", "D", "*^"])),
        _ => format!("{value:.4}"),
    };
    text.replace('.', mark)
}

struct Table {
    title: &'static str,
    /// What the header starts with.
    lead: &'static str,
    separator: &'static str,
    lines: Vec<Vec<String>>,
    clean: String,
}

impl Table {
    fn new(random: &mut Rng) -> Self {
        let separator = choose(random, &[",", ", ", ";", "\t", " "]);
        let mark = if separator.contains(',') || random.bool() { "." } else { "," };
        let has_header = random.u8(..4) > 0;
        let mut names = vec!["r", if has_header && random.bool() { "z/L" } else { "z" }];
        let mut clean = names.join(" ");
        let mut lines = Vec::new();
        if has_header {
            names.extend(["name", "weight"].into_iter().filter(|_| random.bool()));
            random.shuffle(&mut names);
            lines.push(names.iter().map(|&name| name.to_owned()).collect());
        }
        // One row alone, with its other cell gone, could be "1,5": a whole row too.
        for _ in 0..random.u8(2..5) {
            let [r, z] = [random.i32(8..99), random.i32(-99..99)];
            let [exact_r, exact_z] = [r, z].map(|eighths| rug::Rational::from((eighths, 8)));
            clean += &format!("; {exact_r} {exact_z}");
            let cell = |&name: &&str| match name {
                "name" => "probe".to_owned(),
                "weight" => random.u8(1..).to_string(),
                _ => spell(random, if name == "r" { r } else { z }, mark),
            };
            lines.push(names.iter().map(cell).collect());
        }
        let lead = if has_header { choose(random, &["", "", "# ", "% columns: "]) } else { "" };
        let titles = ["", "", "Points of run 5\n", "# a remark on it\n\n"];
        let title = if has_header { choose(random, &titles) } else { "" };
        Self { title, lead, separator, lines, clean }
    }

    fn text(&self) -> String {
        let lines = self.lines.iter().map(|cells| cells.join(self.separator) + "\n");
        format!("{}{}{}", self.title, self.lead, lines.collect::<String>())
    }
}

#[test]
fn one_spoiled_cell_changes_nothing_or_is_named() {
    let mut random = Rng::with_seed(10);
    let (mut refused, mut wrong) = (0, Vec::new());
    for _ in 0..5000 {
        let mut table = Table::new(&mut random);
        assert_eq!(read(table.text()).as_ref(), Ok(&table.clean), "{}", table.text());

        let row = random.usize(..table.lines.len());
        let column = random.usize(..table.lines[row].len());
        let (cell, junk) = (&mut table.lines[row][column], choose(&mut random, &JUNK));
        *cell = match random.u8(..7) {
            0 => String::new(),
            1 | 2 => junk.to_owned(),
            // A leading # would comment the row out.
            3 | 4 if !junk.starts_with('#') => format!("{junk}{cell}"),
            _ => format!("{cell}{junk}"),
        };
        let line = table.title.lines().count() + row + 1;
        match read(table.text()) {
            Ok(found) if found == table.clean => {}
            Ok(found) => wrong.push(format!("{:?}: {found}", table.text())),
            Err(message) => {
                let is_named =
                    [":", ","].iter().any(|end| message.contains(&format!("line {line}{end}")));
                wrong.extend((!is_named).then(|| format!("{:?}: {message}", table.text())));
                refused += 1;
            }
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!((2500..4900).contains(&refused), "{refused}");
}

#[test]
fn no_jumble_of_marks_panics_or_reaches_the_terminal_raw() {
    let pieces = [
        "r", "z", "/L", "1", "2.5", ",", ";", " ", "\t", "\n", "\n", "\"", "#", "%", "{", "}", "[",
        "]", "(", ")", "*", "`", "é", "\u{a0}", "\u{1b}", ":", "-", "|", "col", "sep=", "e",
    ];
    let mut random = Rng::with_seed(11);
    for _ in 0..20_000 {
        let text: String = (0..random.u8(..24)).map(|_| choose(&mut random, &pieces)).collect();
        assert!(
            !read(&text).unwrap_or_else(|message| message).contains(char::is_control),
            "{text:?}"
        );
    }
}
