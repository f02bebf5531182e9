//! The same code serves strings and holes, and every file of a release opens.

use std::path::Path;

use blackstring::{
    Family, HoleQuantity, HoleTarget, Holes, Options, Place, Quantity, Saved, SolutionOf, Strings,
    Target, solve, verify,
};

fn solves_saves_and_verifies<F: Family>(place: Place<F>, mass: F::Quantity)
where
    Saved: From<SolutionOf<F>>,
{
    let folder = tempfile::tempdir().unwrap();
    let (path, plain) = (folder.path().join("saved.json"), Options::default());
    let to = |digits: u32| plain.clone().digits(digits).out(&path);
    let found = solve(6, place.clone(), &to(7)).unwrap();
    let loaded = SolutionOf::<F>::load(&path).unwrap();
    assert!(loaded.summary() == found.summary() && loaded.digits() >= 7.0);
    let checked = verify(&loaded.clone().into(), &plain).unwrap();
    assert_eq!(serde_json::json!(checked)["quantities"], serde_json::json!(found.quantities()));

    // A run from the file with fewer digits keeps it, and one from scratch replaces it.
    let rough = solve(6, place.clone().starting_from(&loaded), &to(2)).unwrap();
    assert!(
        rough.digits() < 7.0 && rough.quantities()[mass].agrees_with(&found.quantities()[mass])
    );
    assert_eq!(std::fs::read_to_string(&path).unwrap(), found.to_json());
    let fresh = solve(6, place, &to(2)).unwrap();
    assert_eq!(std::fs::read_to_string(&path).unwrap(), fresh.to_json());
}

#[test]
fn one_function_solves_saves_and_verifies_both_families() {
    solves_saves_and_verifies::<Strings>((&Target::lambda("1").unwrap()).into(), Quantity::Mass);
    solves_saves_and_verifies::<Holes>(
        (&HoleTarget::axis("0.7").unwrap()).into(),
        HoleQuantity::Mass,
    );
}

#[test]
fn every_kept_file_and_folder_is_verified() {
    let data = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/data");
    let paths = data.read_dir().unwrap().map(|entry| entry.unwrap().path());
    // These are parts of folders, and the tests of the program put them there.
    let parts = ["run-v1.json", "spectrum-v1.json", "spectrum-v2.json"];
    let paths: Vec<_> =
        paths.filter(|path| !parts.iter().any(|part| path.ends_with(part))).collect();
    assert!(paths.len() >= 13);
    for path in paths {
        let verified = Saved::load(&path, &Options::default())
            .and_then(|saved| verify(&saved, &Options::default()));
        assert!(verified.is_ok(), "{}: {verified:?}", path.display());
    }
}

#[test]
fn sizes_take_the_usual_spellings_and_nothing_else() {
    let allows = |size: &str, bytes: u64| {
        Options::default().with("max_memory", size).map(|it| it.require_memory(bytes).is_ok())
    };
    for size in ["500M", "500m", "0.5 GiB", "512000KB", "524288000"] {
        assert!(allows(size, 100 << 20).unwrap() && !allows(size, 512 << 20).unwrap(), "{size}");
    }
    for size in ["", "G", "0", "-1G", "2X", "inf", "1,5G"] {
        assert!(allows(size, 0).is_err_and(|error| error.is_bad_input()), "{size}");
    }
}
