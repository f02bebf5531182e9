//! The one table of the quantities: their names, their units, and what they belong to.
//!
//! The commands print a quantity under its name here, and `compare` finds it under the same name
//! among what a command has computed.

use std::sync::LazyLock;

/// What a quantity belongs to, and so which command computes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Subject {
    /// One string or hole.
    Solution,
    /// One of its modes.
    Mode,
    /// One place on its horizon.
    Horizon,
    Threshold,
    /// The fastest ripple on the uniform string.
    Fastest,
    /// One given ripple on it.
    Wave,
    /// The series of the branch, up to this order.
    Onset(u32),
    /// A transition, over all dimensions.
    CriticalDimension,
}

#[derive(Debug, PartialEq)]
pub(crate) struct Listed {
    /// Its key in JSON.
    pub name: String,
    /// What papers call it.
    pub aliases: &'static [&'static str],
    /// The power of a length that it is. The thermodynamic quantities are ratios, and have 0.
    pub power: i32,
    pub subject: Subject,
}

const HIGHEST_ORDER: u32 = 20;
/// What tells the order of the transition at the onset, at equal mass and at equal temperature.
pub(crate) const DIFFERENCES: [&str; 2] = ["entropy_difference_4", "free_energy_difference_4"];

pub(crate) static QUANTITIES: LazyLock<Vec<Listed>> = LazyLock::new(|| {
    use Subject::*;
    let fixed: [(&str, &[&str], i32, Subject); 26] = [
        ("beta_c", &[], 0, Solution),
        ("lambda", &["lam"], 0, Solution),
        ("mass", &[], 0, Solution),
        ("tension", &[], 0, Solution),
        ("temperature", &[], 0, Solution),
        ("entropy", &[], 0, Solution),
        ("r_min", &[], 1, Solution),
        ("r_max", &[], 1, Solution),
        ("horizon_length", &[], 0, Solution),
        ("axis_length", &[], 0, Solution),
        ("k_gl", &["k_c", "k_crit"], -1, Threshold),
        ("l_gl", &["l_c", "l_crit"], 1, Threshold),
        ("fastest_k", &[], -1, Fastest),
        ("fastest_rate", &[], -1, Fastest),
        ("k", &[], -1, Wave),
        ("length", &["l"], 1, Wave),
        ("growth_rate", &["omega"], -1, Wave),
        ("rate_times_length", &[], 0, Wave),
        ("growth_rates", &[], -1, Mode),
        ("negative_modes", &[], -2, Mode),
        ("distance", &[], 1, Horizon),
        ("radius", &[], 1, Horizon),
        ("embedding", &[], 1, Horizon),
        ("kretschmann", &[], -4, Horizon),
        ("mu_gl", &["mu_c", "mu_crit"], 0, Onset(2)),
        ("gamma", &[], 0, Onset(2)),
    ];
    let listed = |(name, aliases, power, subject): (&str, _, _, _)| Listed {
        name: name.into(),
        aliases,
        power,
        subject,
    };
    let mut all = Vec::from(fixed.map(listed));
    all.push(listed(("critical_dimension", &[], 0, CriticalDimension)));
    for order in (2..=HIGHEST_ORDER).step_by(2) {
        for quantity in ["mass", "tension", "temperature", "entropy"] {
            let aliases: &[&str] = if (quantity, order) == ("mass", 2) { &["eta_1"] } else { &[] };
            all.push(listed((&format!("{quantity}_{order}"), aliases, 0, Onset(order))));
        }
    }
    all.extend(DIFFERENCES.map(|name| listed((name, &[], 0, Onset(2)))));
    all
});

pub(crate) fn listed(name: &str) -> Option<&'static Listed> {
    QUANTITIES.iter().find(|listed| listed.name == name)
}

impl Subject {
    /// Whether it lives on the uniform string, whose numbers stay in units of r₀.
    pub fn is_uniform(self) -> bool {
        !matches!(self, Self::Solution | Self::Mode | Self::Horizon)
    }
}
