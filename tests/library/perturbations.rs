//! Modes at given points, held against Einstein's equations by differences.

use std::collections::HashMap;

use blackstring::{Evaluation, Mode, Options, Report, Saved, Wave, eval, initial_data};

/// The values of each point by their names, and their errors. One that has no number is NaN.
type Rows = Vec<HashMap<String, [f64; 2]>>;

fn rows(report: &Report) -> Rows {
    let part = |cell: &serde_json::Value, key| {
        cell[key].as_str().map_or(f64::NAN, |text| text.parse().unwrap())
    };
    let row = |point: &serde_json::Value| {
        point
            .as_object()
            .unwrap()
            .iter()
            .map(|(name, cell)| (name.clone(), ["value", "error"].map(|key| part(cell, key))))
            .collect()
    };
    report.json().unwrap()["points"].as_array().unwrap().iter().map(row).collect()
}

const STEP: f64 = 1e-3;

/// A table of five by five points about each centre.
fn stencils(header: &str, centres: &[[f64; 2]]) -> String {
    let about = |&[first, second]: &[f64; 2]| {
        (0..25).map(move |at| {
            format!(
                "{:.4},{:.4}\n",
                first + STEP * f64::from(at / 5 - 2),
                second + STEP * f64::from(at % 5 - 2)
            )
        })
    };
    format!("{header}\n{}", centres.iter().flat_map(about).collect::<String>())
}

/// A derivative of these orders, at the centre of a stencil.
fn derivative(
    stencil: &[HashMap<String, [f64; 2]>],
    orders: [usize; 2],
    of: impl Fn(&dyn Fn(&str) -> f64) -> f64,
) -> f64 {
    let weights =
        [[0.0, 0.0, 12.0, 0.0, 0.0], [1.0, -8.0, 0.0, 8.0, -1.0], [-1.0, 16.0, -30.0, 16.0, -1.0]];
    let term = |at: usize| {
        weights[orders[0]][at / 5] * weights[orders[1]][at % 5] * of(&|name| stencil[at][name][0])
    };
    (0..25).map(term).sum::<f64>() / 144.0 / STEP.powi((orders[0] + orders[1]) as i32)
}

/// The Hamiltonian constraint and the two of momentum, for the background plus `size` times the changes.
fn constraints(stencil: &[HashMap<String, [f64; 2]>], d: f64, size: f64) -> [f64; 3] {
    type At<'a> = &'a dyn Fn(&str) -> f64;
    let whole = move |at: At<'_>, name: &str| at(name) + size * at(&format!("delta_{name}"));
    // The metric is a² dr² + dz² + R² dΩ², and K has the parts P along r, Q on the sphere and W = K_rz.
    let a = move |at: At<'_>| whole(at, "g_rr").sqrt();
    let radius = move |at: At<'_>| whole(at, "g_sphere").sqrt();
    let p = move |at: At<'_>| whole(at, "K_rr") / whole(at, "g_rr");
    let q = move |at: At<'_>| whole(at, "K_sphere") / whole(at, "g_sphere");
    let w = move |at: At<'_>| size * at("delta_K_rz");
    let jet = |of: &dyn Fn(At<'_>) -> f64| {
        [[0, 0], [1, 0], [0, 1], [2, 0], [0, 2]].map(|orders| derivative(stencil, orders, of))
    };
    let [
        [a, a_r, a_z, _, a_zz],
        [r, r_r, r_z, r_rr, r_zz],
        [p, _, p_z, ..],
        [q, q_r, q_z, ..],
        [w, w_r, w_z, ..],
    ] = [jet(&a), jet(&radius), jet(&p), jet(&q), jet(&w)];
    let laplacian = (r_rr - a_r * r_r / a) / (a * a) + r_zz + a_z * r_z / a;
    let curvature = -2.0 * a_zz / a - 2.0 * d * laplacian / r
        + d * (d - 1.0) * (1.0 - (r_r / a).powi(2) - r_z * r_z) / (r * r);
    [
        curvature + 2.0 * d * p * q + d * (d - 1.0) * q * q - 2.0 * (w / a).powi(2),
        w_z + w * (a_z / a + d * r_z / r) + d * (p - q) * r_r / r - d * q_r,
        (w_r + w * (d * r_r / r - a_r / a)) / (a * a)
            - p * a_z / a
            - d * q * r_z / r
            - p_z
            - d * q_z,
    ]
}

fn data(dim: u32, k: &str, table: &str, digits: u32) -> Rows {
    let wave = Wave::Wavenumber(k.parse().unwrap());
    rows(
        &initial_data(
            &dim.into(),
            &wave,
            &mut table.as_bytes(),
            None,
            &Options::default().digits(digits),
        )
        .unwrap(),
    )
}

#[test]
fn the_initial_data_obey_the_linearised_constraints_on_both_sides_of_the_horizon() {
    for (dim, k) in [(5, "0.5"), (8, "1.2")] {
        let mut all =
            data(dim, k, &stencils("r,z", &[[0.7, 0.4], [1.0, 2.3], [1.3, -1.0], [4.0, 0.9]]), 17);
        let worst = |all: &Rows| {
            let of_stencil = |stencil| {
                let [far_above, above, below, far_below] = [2e-4, 1e-4, -1e-4, -2e-4]
                    .map(|size| constraints(stencil, f64::from(dim - 3), size));
                [0, 1, 2].map(|at| {
                    (8.0 * (above[at] - below[at]) - far_above[at] + far_below[at]).abs() / 12e-4
                })
            };
            all.chunks(25)
                .map(of_stencil)
                .fold([0.0; 3], |most, own| [0, 1, 2].map(|at| own[at].max(most[at])))
        };
        assert!(worst(&all).iter().all(|size| *size < 1e-3), "{:?}", worst(&all));
        for (name, row) in all.iter_mut().flat_map(|row| row.iter_mut()) {
            row[0] *= if ["delta_K_rz", "delta_g_rr"].contains(&name.as_str()) { 1.1 } else { 1.0 };
        }
        assert!(worst(&all).iter().all(|size| *size > 1e-2), "{:?}", worst(&all));
    }
}

fn assert_within_bounds(rough: &Rows, fine: &Rows) {
    for (rough, fine) in rough.iter().zip(fine) {
        for (name, [value, error]) in rough.iter().filter(|(_, of)| of[0].is_finite()) {
            assert!(
                (value - fine[name][0]).abs() <= error / 2.0 + fine[name][1],
                "{name}: {value} ± {error} is not {:?}",
                fine[name]
            );
        }
    }
}

#[test]
fn the_bounds_of_the_initial_data_hold_near_and_far() {
    let table = "r,z\n1,0\n0.5,1\n1.00001,2\n3,1e9\n30,0.3\n1e4,1\n1e30,0";
    for (dim, k) in [(5, "0.876"), (6, "1e-3"), (14, "2")] {
        let [rough, fine] = [3, 10].map(|digits| data(dim, k, table, digits));
        assert_within_bounds(&rough, &fine);
        assert!((fine[0]["delta_g_sphere"][0] - 2.0).abs() < 1e-10);
    }
}

fn mode_at(saved: &Saved, mode: Mode, table: &str, digits: u32) -> Rows {
    let mut how = Evaluation::default();
    (how.mode, how.components) = (Some(mode), true);
    rows(&eval(saved, &mut table.as_bytes(), &how, &Options::default().digits(digits)).unwrap())
}

#[test]
fn a_mode_is_traceless_and_transverse_in_the_coordinates_of_eval() {
    for (family, place, header) in [
        ("string", ["lambda", "1"], "r,z"),
        ("hole", ["axis", "0.4"], "x,y"),
        ("hole", ["axis", "0.9"], "x,y"),
    ] {
        let options = Options::default().digits(11).with("family", family).unwrap();
        let saved = Saved::solve(5, place, None, None, &options).unwrap();
        let spectrum = blackstring::modes(&saved, &options.digits(7)).unwrap().spectra.remove(0);
        let (mode, rate) = spectrum
            .growth_rates
            .first()
            .map_or((Mode::Negative(1), 0.0), |rate| (Mode::Growing(1), rate.to_f64()));
        for stencil in
            mode_at(&saved, mode, &stencils(header, &[[1.2, 2.5], [1.5, 5.0]]), 9).chunks(25)
        {
            let at = |name: &str| stencil[12][name][0];
            let parts = [
                at("h_tt") / at("g_tt"),
                at("h_11") / at("g_11"),
                at("h_22") / at("g_22"),
                2.0 * at("h_sphere") / at("radius").powi(2),
            ];
            assert!(parts.iter().sum::<f64>().abs() < 1e-7 && parts[0].abs() > 1e-4, "{parts:?}");
            // ∇ᵃh_ab = ∂ₐ(√-g hᵃ_b)/√-g - hᵃᵃ ∂_b g_aa/2, for a diagonal metric.
            let volume = |at: &dyn Fn(&str) -> f64| {
                (-at("g_tt") * at("g_11") * at("g_22")).sqrt() * at("radius").powi(2)
            };
            for (index, [in_time, first, second]) in
                [["h_tt", "h_t1", "h_t2"], ["h_t1", "h_11", "h_12"], ["h_t2", "h_12", "h_22"]]
                    .into_iter()
                    .enumerate()
            {
                let flux = |orders, h, g| {
                    derivative(stencil, orders, |at| volume(at) * at(h) / at(g)) / volume(&at)
                };
                let slope = |name: &str| {
                    if index == 0 { 0.0 } else { at(&format!("d{index}_{name}")) / at(name) }
                };
                let turning = (parts[0] * slope("g_tt")
                    + parts[1] * slope("g_11")
                    + parts[2] * slope("g_22"))
                    / 2.0
                    + parts[3] * slope("radius");
                let divergence = rate * at(in_time) / at("g_tt")
                    + flux([1, 0], first, "g_11")
                    + flux([0, 1], second, "g_22")
                    - turning;
                assert!(divergence.abs() < 1e-5, "{place:?}, component {index}: {divergence:e}");
            }
        }
    }
}

#[test]
fn the_bounds_of_a_mode_hold_from_the_horizon_to_infinity() {
    for (family, place, table) in [
        (
            "string",
            ["lambda", "1"],
            "r0/r,z/L\n1,0.5\n1,0.1\n0.999999,0.4\n0.5,0\n0.02,0.7\n1e-4,0.2\n0,0.3",
        ),
        (
            "hole",
            ["axis", "0.4"],
            "r0/(r0+x),y/L\n1,0\n1,0.5\n0.999999,0.1\n0.5,0\n0.02,0.7\n1e-4,0.2\n0,0.3",
        ),
    ] {
        let saved =
            Saved::solve(6, place, None, None, &Options::default().with("family", family).unwrap())
                .unwrap();
        let [rough, fine] = [2, 7].map(|digits| {
            mode_at(&saved, Mode::Negative(2 - usize::from(family == "hole")), table, digits)
        });
        assert_within_bounds(&rough, &fine);
        assert!(
            fine[0]["h_11"][0].is_nan()
                && fine[0]["h_tt"] == [0.0; 2]
                && fine[6]["h_sphere"][0].is_nan()
        );
        assert!(
            family == "hole"
                || (fine[0]["h_sphere"][0] / fine[0]["radius"][0].powi(2) - 1.0).abs() < 1e-6
        );
    }
}
