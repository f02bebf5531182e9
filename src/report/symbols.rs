//! The symbols that stand for the program's names in a LaTeX table.

/// In units of r₀, or as a ratio to the uniform string.
const SYMBOLS: [(&str, &str); 44] = [
    ("D", "D"),
    ("beta_c", r"\beta_c"),
    ("lambda", r"\lambda"),
    ("mass", "M/M_0"),
    ("tension", "n/n_0"),
    ("temperature", "T/T_0"),
    ("entropy", "S/S_0"),
    ("specific_heat", "dM/dT"),
    ("r_min", r"R_{\min}"),
    ("r_max", r"R_{\max}"),
    ("horizon_length", r"L_H/L"),
    ("axis_length", r"\ell/L"),
    ("l_gl", r"L_{\rm GL}"),
    ("k_gl", r"k_{\rm GL}"),
    ("mu_gl", r"\mu_{\rm GL}"),
    ("gamma", r"\gamma"),
    ("k", "k"),
    ("length", "L"),
    ("fastest_k", r"k_{\max}"),
    ("fastest_rate", r"\Omega_{\max}"),
    ("growth_rate", r"\Omega"),
    ("growth_rates", r"\Omega"),
    ("rate_times_length", r"\Omega L"),
    ("negative_modes", "k^2"),
    ("bloch", r"qL/2\pi"),
    ("entropy_difference_4", r"\Delta S_4"),
    ("free_energy_difference_4", r"\Delta F_4"),
    ("decay_exponent", r"\nu"),
    ("frequency", r"\omega"),
    ("phase", r"\varphi"),
    ("limit", "X_*"),
    ("distance", "s"),
    ("radius", "R"),
    ("embedding", "X"),
    ("kretschmann", "K"),
    ("lapse", r"\alpha"),
    ("shift", r"\beta^r"),
    ("n", "n"),
    ("TL", "TL"),
    ("A", "A"),
    ("B", "B"),
    ("C", "C"),
    ("X", "X"),
    ("L", "L"),
];

/// The name without its unit.
fn plain(name: &str) -> Option<String> {
    if let Some((_, symbol)) = SYMBOLS.iter().find(|(known, _)| *known == name) {
        return Some((*symbol).into());
    }
    match name.split_once('_').unwrap_or((name, "")) {
        ("r" | "z" | "x" | "y" | "a" | "b" | "GM" | "GS" | "GC", "") => Some(name.into()),
        ("delta", rest) => Some(format!(r"\delta {}", plain(rest)?)),
        (order @ ("d1" | "d2"), rest) => {
            Some(format!(r"\partial_{} {}", &order[1..], plain(rest)?))
        }
        (tensor @ ("g" | "h" | "K"), "sphere") => Some(format!(r"{tensor}_{{\theta\theta}}")),
        (tensor @ ("g" | "h" | "K"), indices)
            if indices.len() == 2 && indices.chars().all(|of| "trz12".contains(of)) =>
        {
            Some(format!("{tensor}_{{{indices}}}"))
        }
        // A coefficient of `onset`, such as mass_2.
        (ratio @ ("mass" | "tension" | "temperature" | "entropy"), order) => {
            Some(format!("{}_{{{}}}", &plain(ratio)?[..1], order.parse::<u32>().ok()?))
        }
        _ => None,
    }
}

/// The mathematics for a heading such as `r_min/L` or `mass (GM/L^2)`, if it is one of the program's.
pub(super) fn symbol(heading: &str) -> Option<String> {
    let labelled = heading
        .strip_suffix(')')
        .and_then(|rest| rest.split_once(" ("))
        .filter(|(name, _)| plain(name).is_some());
    let heading = labelled.map_or(heading, |(_, own)| own);
    let Some(at) = heading.find(['/', '*']) else { return plain(heading) };
    let (sign, power) = (heading[at..=at].replace('*', " "), heading[at + 1..].strip_prefix('L')?);
    let power = match power.strip_prefix('^').map(|power| power.trim_matches(['(', ')'])) {
        None if power.is_empty() => String::new(),
        Some(power) if power.chars().all(|of| of.is_ascii_digit() || "D-".contains(of)) => {
            format!("^{{{power}}}")
        }
        _ => return None,
    };
    Some(format!("{}{sign}L{power}", plain(&heading[..at])?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::physics::names::QUANTITIES;

    #[test]
    fn every_quantity_has_a_symbol_and_no_other_text_has() {
        let mut names =
            QUANTITIES.iter().map(|of| &of.name).filter(|name| *name != "critical_dimension");
        assert_eq!(names.find(|name| symbol(name).is_none()), None);
        for (heading, set) in [
            ("mass (GM/L^2)", "GM/L^{2}"),
            ("d1_g_tt*L", r"\partial_1 g_{tt} L"),
            ("mass_12", "M_{12}"),
        ] {
            assert_eq!(symbol(heading).as_deref(), Some(set));
        }
        assert_eq!(["mass/L^$", "g_$$", "mass (\\x)", "mass_}"].map(symbol), [const { None }; 4]);
    }
}
