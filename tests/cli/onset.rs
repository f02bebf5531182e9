//! `onset` and `critical-dimension`.

use crate::support::{Folder, number};

#[test]
fn the_coefficients_are_those_of_an_independent_program() {
    let found = Folder::new().json("onset --dim 13");
    assert!(found["dim"] == 13 && found["scheme"] == "series");
    for (name, expected) in [
        ("k_gl", 2.866_667_939_303_912),
        ("mu_gl", 0.177_531_416_250_621_6),
        ("gamma", 7.553_403_283_835_863),
        ("mass_2", 3.588_174_696_995_182),
        ("tension_2", -48.116_216_431_770_8),
        ("temperature_2", 0.087_336_310_755_796),
        ("entropy_2", 3.986_860_774_439_091),
    ] {
        assert!(
            (number(&found["quantities"][name]["value"]) / expected - 1.0).abs() < 1e-12,
            "{name}"
        );
    }
}

#[test]
fn the_text_says_what_the_signs_mean_and_which_bounds_are_absolute() {
    let folder = Folder::new();
    let text = folder.text("onset --dim 13.5 --digits 5");
    assert!(text.contains("\nmicrocanonical ensemble: a transition of first order"), "{text}");
    assert!(text.contains("\ncanonical ensemble: a transition of second order"), "{text}");
    let critical = folder.json("critical-dimension");
    let dim = critical["quantities"]["microcanonical"]["value"].as_str().unwrap();
    let text = folder.text(&format!("onset --dim {dim} --digits 5"));
    assert!(
        text.contains("the bound is absolute: mass_2") && text.contains("gamma is left out"),
        "{text}"
    );
}

#[test]
fn bad_input_is_refused() {
    let folder = Folder::new();
    folder.write("file", "");
    for (line, cause) in [
        ("onset", "--dim"),
        ("onset --dim 4.9", "from 5 to 100"),
        ("onset --dim 13,4", "decimal point"),
        ("onset --dim 5 --order 3", "even number"),
        ("onset --order 22 --out figures", "even number"),
        ("onset --dim 5 --order 20 --digits 100 --out file", "cannot hold the figures"),
        ("critical-dimension --digits 101", "from 1 to 100"),
    ] {
        folder.fails(line, 2, cause);
    }
}

#[test]
fn the_figures_mark_both_zeros() {
    let folder = Folder::new();
    assert_eq!(folder.json("onset --out figures")["files"].as_array().unwrap().len(), 9);
    let numbers = folder.read("figures/onset.csv");
    assert!(
        numbers.contains("mass_2,D = 13.8621,13.86207")
            && numbers.contains("temperature_2,D = 12.7929,12.79286")
    );
}

#[test]
fn released_files_at_and_beside_the_uniform_string_still_serve() {
    let folder = Folder::new();
    for kept in ["uniform-v1.json", "beside-v1.json"] {
        folder.copy_in(kept, kept);
        assert_eq!(
            folder.json(&format!("verify {kept} --cross-check"))["cross_check"]["scheme"],
            "series"
        );
    }
    folder.text("plot beside-v1.json --out figures");
    assert!(folder.path("figures/convergence.png").exists());
}
