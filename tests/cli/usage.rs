//! Arguments, output and exit statuses.

use crate::support::{Folder, number};

const COMMANDS: [&str; 14] = [
    "threshold",
    "modes",
    "growth",
    "solve",
    "branch",
    "merger",
    "first-law",
    "certify",
    "verify",
    "compare",
    "eval",
    "plot",
    "completions",
    "man",
];

#[test]
fn bad_input_is_refused_with_its_cause_and_the_range() {
    let folder = Folder::new();
    for (line, cause) in [
        ("solve --dim 5 --beta-c NaN", "finite decimal"),
        ("solve --dim 5 --beta-c 0,5", "takes a decimal point"),
        ("solve --dim 5 --beta-c 1.1", "from 1 down to 1e-120"),
        ("solve --dim 11 --beta-c 1e-121", "from 1 down to 1e-120"),
        ("solve --dim 5 --lambda -1", "from 0 to 1e83"),
        ("solve --dim 5 --lambda 1e99999999999", "exponent"),
        ("solve --dim 25 --lambda 1", "from 5 to 24"),
        ("solve --dim 5", "--beta-c"),
        ("solve --dim 5 --lambda 1 --beta-c 0.5", "cannot be used with"),
        ("solve --dim 5 --lambda 1 --digits 101", "from 1 to 100"),
        ("solve --dim 5 --lambda 1 --precision f64 --digits 30", "from 1 to 15 in f64"),
        ("solve --dim 5 --lambda 1 --precision mpfr:4000000000", "from 53 to 4096"),
        ("solve --dim 7 --lambda 1 --scheme published", "5 or 6"),
        ("solve --dim 5 --lambda 1 --out missing/string.json", "cannot write"),
        ("solve --dim 5 --beta-c 1e-12 --scheme published", "stops at beta_c = 1e-10"),
        ("solve --dim 6 --lambda 1e5 --scheme published", "polar scheme"),
        ("solve --dim 5 --lambda 1 --max-memory lots", "such as 2G"),
        ("solve --dim 5 --lambda 1 --max-memory 1M", "no number of digits would fit"),
        ("solve --dim 5 --lambda 1 --scheme published --max-memory 50M", "memory"),
        (
            "merger --dim 9 --digits 100 --max-memory 500M",
            "B of memory, and 500 MB is allowed; about",
        ),
        ("threshold --dim 100 --digits 300 --max-memory 100M", "memory"),
        ("branch --dim 5 --to-lambda 1e9 --digits 50 --max-memory 100M --out branch", "memory"),
        ("threshold --dim 101", "from 5 to 100"),
        ("threshold --dim 5 --digits 301", "from 1 to 300"),
        ("merger --dim 25", "from 5 to 24"),
        ("certify --dim 5 --digits 10001", "10000"),
        ("first-law --dim 5 --from-beta-c 0.5 --to-beta-c 0.5", "wider than"),
        ("first-law --dim 5 --from-beta-c 0.5 --to-beta-c 0.4 --points 2", "from 3 to 129"),
        ("branch --dim 4 --to-lambda 1 --out branch", "from 5 to 24"),
    ] {
        folder.fails(line, 2, cause);
    }
    assert_eq!(std::fs::read_dir(folder.path("")).unwrap().count(), 0);
}

#[test]
fn digits_that_are_not_reached_are_counted_and_nothing_is_saved() {
    let folder = Folder::new();
    folder.fails(
        "solve --dim 6 --lambda 1 --precision f64 --digits 15 --out string.json",
        1,
        "of the 15 digits",
    );
    folder.fails("threshold --dim 6 --precision dd --digits 31", 1, "of the 31 digits");
    folder.fails(
        "first-law --dim 6 --from-beta-c 0.9 --to-beta-c 0.8 --precision f64 --digits 14",
        1,
        "of the 14 digits",
    );
    assert!(!folder.path("string.json").exists());
}

#[test]
fn auto_moves_to_a_wider_type_for_more_digits() {
    let precision = |digits| {
        Folder::new().json(&format!("threshold --dim 5 --digits {digits}"))["precision"].clone()
    };
    assert_eq!([6, 20, 40].map(precision), ["f64", "dd", "mpfr:192"]);
}

#[test]
fn json_and_text_hold_every_quantity_and_check() {
    let (folder, line) = (Folder::new(), "solve --dim 6 --beta-c 0.5 --digits 7");
    let (json, text) = (folder.json(line), folder.text(line));
    assert!(json["dim"] == 6 && json["scheme"] == "polar");
    for name in [
        "beta_c",
        "lambda",
        "mass",
        "tension",
        "temperature",
        "entropy",
        "r_min",
        "r_max",
        "horizon_length",
    ] {
        let of = &json["quantities"][name];
        assert!(number(&of["error"]) <= 1e-7 * number(&of["value"]), "{name}");
        assert!(
            text.contains(&format!("{name:<16}{}(", of["value"].as_str().unwrap())),
            "{name} in {text}"
        );
    }
    for name in ["smarr", "first_law", "zeroth_law", "constraint", "residue"] {
        assert!(number(&json["checks"][name]) < 1e-5 && text.contains(name), "{name}");
    }
}

#[test]
fn the_threads_change_no_bit() {
    let folder = Folder::new();
    let saved = |threads| {
        folder.text(&format!(
            "solve --dim 5 --lambda 20 --digits 14 --threads {threads} --out string.json"
        ));
        folder.read("string.json")
    };
    assert!(saved(1) == saved(3));
}

#[test]
fn each_help_ends_with_an_example_and_each_command_is_in_the_manual() {
    let folder = Folder::new();
    let (completions, manual) = (folder.text("completions bash"), folder.text("man"));
    for command in COMMANDS {
        let help = folder.text(&format!("{command} --help"));
        let (_, example) = help.rsplit_once("Example:\n").unwrap();
        assert!(
            example.lines().count() == 1 && example.contains(&format!("blackstring {command}")),
            "{help}"
        );
        assert!(completions.contains(command) && manual.contains(&command.replace('-', "\\-")));
    }
}

#[test]
fn the_library_serialises_to_the_same_json() {
    use blackstring::{BranchFolder, Options, Target};
    use serde_json::json;

    let (folder, options) = (Folder::with_branch(), Options::default().digits(3));
    let ends = ["0.8", "0.9"].map(|end| end.parse().unwrap());
    for (line, found) in [
        ("threshold --dim 6 --digits 3", json!(blackstring::threshold(6, &options).unwrap())),
        (
            "solve --dim 6 --digits 3 --lambda 1",
            json!(blackstring::solve(6, &Target::lambda("1").unwrap(), &options).unwrap()),
        ),
        ("merger --dim 6 --digits 3", json!(blackstring::merger(6, &options).unwrap())),
        ("certify --dim 6 --digits 3", json!(blackstring::certificate::certify(6, 3).unwrap())),
        (
            "first-law --dim 6 --digits 3 --from-beta-c 0.8 --to-beta-c 0.9 --points 3",
            json!(blackstring::first_law(6, ends.each_ref(), Some(3), &options).unwrap()),
        ),
        (
            "branch --dim 6 --digits 1 --to-lambda 0.12 --out run",
            json!(BranchFolder::open(folder.path("run")).unwrap()),
        ),
    ] {
        assert!(found["dim"] == 6 && folder.json(line) == found, "{line}");
    }
}

#[test]
fn the_help_offers_no_option_that_its_command_refuses() {
    let folder = Folder::with_solution();
    for (command, rest, refused) in [
        ("verify", "kept.json", &["--round", "--precision f64"][..]),
        ("plot", "kept.json --out figures", &["--round", "--csv", "--precision f64"]),
        ("compare", "table.csv", &["--round", "--csv", "--precision f64", "--digits 3"]),
        ("certify", "--dim 5", &["--round", "--precision f64"]),
        ("horizon", "kept.json", &["--precision f64"]),
    ] {
        folder.write("table.csv", "D,k_gl\n5,0.876\n");
        let help = folder.text(&format!("{command} --help"));
        let offers = |option: &str| {
            help.lines().any(|line| line.split_whitespace().next() == option.split(' ').next())
        };
        assert!(offers("--json"));
        for option in refused {
            assert!(!offers(option), "{command} {option}");
            folder.fails(&format!("{command} {rest} {option}"), 2, "");
        }
    }
}
