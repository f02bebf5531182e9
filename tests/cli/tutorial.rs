//! The commands of the README and of `docs/tutorial.md`, against the output that the pages show.

use blackstring::Estimate;
use serde_json::json;

use crate::support::Folder;

const README: &str = include_str!("../../README.md");
const TUTORIAL: &str = include_str!("../../docs/tutorial.md");
/// A line of the page that stands for any number of lines of output.
const GAP: &str = "...";
/// Checks are noise, which differs between CPUs. Those of the page are far below this.
const LARGEST_CHECK: f64 = 1e-10;
/// The digits by which a bound may be wider than the page's.
const BOUND_SLACK: f64 = 2.0;

/// Runs each command of a `page`, which starts with the name of the `program`, and compares the lines under it.
fn follow(page: &str, program: &str) -> Folder {
    let (folder, blocks) = (Folder::new(), page.split("```console\n").skip(1));
    assert_eq!(blocks.clone().count(), page.matches("\n$ ").count());
    for block in blocks {
        let mut lines = block.lines().take_while(|line| *line != "```");
        let arguments = lines.next().unwrap().strip_prefix(&format!("$ {program} ")).unwrap();
        let (shown, text) = (Vec::from_iter(lines), folder.text(arguments));
        let found: Vec<&str> = text.lines().collect();
        assert!(outputs_agree(&shown, &found), "{arguments} printed:\n{text}");
    }
    folder
}

/// Reads a number such as `1.25(3)` or `1.25(3)e-4`.
fn estimate(word: &str) -> Option<Estimate> {
    let (digits, rest) = word.split_once('(')?;
    let (units, power) = rest.split_once(')')?;
    let power: i32 = if power.is_empty() { 0 } else { power.strip_prefix('e')?.parse().ok()? };
    let last = power - digits.split_once('.')?.1.len() as i32;
    let (value, error) = (format!("{digits}e{power}"), format!("{units}e{last}"));
    serde_json::from_value(json!({"value": value, "error": error})).ok()
}

fn is_small_check(word: &str) -> bool {
    word.parse::<f64>().is_ok_and(|size| (0.0..LARGEST_CHECK).contains(&size))
}

fn words_agree(shown: &str, found: &str) -> bool {
    match (estimate(shown), estimate(found)) {
        (Some(shown), Some(found)) => {
            shown.agrees_with(&found) && found.digits() > shown.digits() - BOUND_SLACK
        }
        _ => shown == found || (is_small_check(shown) && is_small_check(found)),
    }
}

fn lines_agree(shown: &str, found: &str) -> bool {
    let (shown, found) = (shown.split_whitespace(), found.split_whitespace());
    shown.clone().count() == found.clone().count()
        && shown.zip(found).all(|(shown, found)| words_agree(shown, found))
}

fn outputs_agree(shown: &[&str], found: &[&str]) -> bool {
    match (shown.split_first(), found.split_first()) {
        (Some((&GAP, rest)), _) => (0..=found.len()).any(|at| outputs_agree(rest, &found[at..])),
        (Some((line, rest)), Some((other, others))) => {
            lines_agree(line, other) && outputs_agree(rest, others)
        }
        _ => shown.is_empty() && found.is_empty(),
    }
}

#[test]
fn the_readme_s_commands_give_its_output() {
    assert_eq!(README.matches("\n$ scripts/run ").count(), 3);
    follow(README, "scripts/run");
}

#[test]
fn the_tutorial_s_commands_give_its_output_and_its_files() {
    let folder = follow(TUTORIAL, "blackstring");
    assert!(folder.read("string.json").contains("blackstring-solution"));
    assert!(folder.read("strings/branch.csv").lines().count() > 10);
    assert!(folder.read("figures/embedding.svg").contains("</svg>"));
    for name in ["spiral", "embedding"] {
        assert!(folder.read("figures/index.html").contains(&format!("{name}.png")));
        let image = std::fs::read(folder.path(&format!("figures/{name}.png"))).unwrap();
        assert!(image.starts_with(b"\x89PNG"), "{name}");
    }
}

#[test]
fn an_output_that_differs_from_the_page_is_noticed() {
    let shown = [GAP, "mass 1.2345(2)", "smarr 3e-18"];
    assert!(outputs_agree(&shown, &["D = 5", "mass 1.23478(9)", "smarr 1e-17"]));
    let wrong: [&[&str]; 5] = [
        &["mass 1.2350(2)", "smarr 3e-18"],
        &["mass 1.2(1)", "smarr 3e-18"],
        &["mass 1.2345(2)", "smarr 3e-8"],
        &["mass 1.2345(2)"],
        &["mass 1.2345(2)", "smarr 3e-18", "more"],
    ];
    for found in wrong {
        assert!(!outputs_agree(&shown, found), "{found:?}");
    }
}
