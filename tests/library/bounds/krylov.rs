//! The two linear iterations against each other.

use blackstring::{HoleTarget, Krylov, Options, Precision, Target, solve};

use super::support::digits;

/// Whether the default took GMRES. It must agree with the run that was told to.
fn falls_back(dim: u32, beta_c: &str, options: &Options) -> bool {
    let target = Target::beta_c(beta_c).unwrap();
    let [auto, gmres] = [options.clone(), options.clone().krylov(Krylov::Gmres)].map(|options| {
        solve(dim, &target, &options)
            .unwrap_or_else(|error| panic!("{dim} {beta_c} {options:?}: {error}"))
    });
    for (quantity, found) in auto.quantities().iter() {
        assert!(found.agrees_with(&gmres.quantities()[quantity]), "{dim} {beta_c} {options:?}");
    }
    assert_eq!(gmres.summary().krylov, Some(Krylov::Gmres));
    auto.summary().krylov != Some(Krylov::Bicgstab)
}

#[test]
fn strings_take_bicgstab_in_every_type_and_agree_with_gmres() {
    for precision in [Precision::F64, Precision::Dd, Precision::Mpfr(128)] {
        assert!(!falls_back(6, "0.01", &digits(6).precision(precision)));
    }
    assert!(!falls_back(10, "1e-30", &digits(8)) && !falls_back(7, "0.9999999", &digits(8)));
    falls_back(15, "1e-8", &digits(6));
}

#[test]
fn holes_take_gmres_unless_they_are_told_otherwise() {
    let options = digits(6);
    let [auto, told] = [options.clone(), options.clone().krylov(Krylov::Bicgstab)]
        .map(|options| solve(6, &HoleTarget::axis("0.5").unwrap(), &options).unwrap());
    assert_eq!(
        [&auto, &told].map(|hole| hole.summary().krylov),
        [Krylov::Gmres, Krylov::Bicgstab].map(Some)
    );
    assert!(auto.quantities().mass.agrees_with(&told.quantities().mass));
    // Options that have served a hole keep no trace of it.
    assert!(!falls_back(6, "0.5", &options));
}

#[test]
#[ignore = "takes minutes"]
fn a_long_sweep() {
    for dim in 5..=15 {
        let places = ["0.99", "0.7", "0.1", "1e-3", "1e-20", "1e-120"].into_iter();
        let requests: Vec<_> =
            places.flat_map(|beta_c| [3, 8, 12, 20].map(|wanted| (beta_c, wanted))).collect();
        let fallen =
            requests.iter().filter(|(beta_c, wanted)| falls_back(dim, beta_c, &digits(*wanted)));
        let fallen: Vec<_> = fallen.collect();
        println!(
            "D = {dim}: GMRES took over in {} of {}: {fallen:?}",
            fallen.len(),
            requests.len()
        );
        assert!(dim > 10 || fallen.is_empty());
    }
}
