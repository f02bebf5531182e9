//! The mode as a perturbation of the metric.

use blackstring_precision::{Decimal, Dual, Matrix, Mp, Real, Scalar};

use super::problem::Bounded;
use crate::accuracy::Estimate;
use crate::error::{Error, Result};
use crate::numerics::spectral::sum_at;
use crate::physics::growth::{Site, perturbation};
use crate::run::{CancelToken, Spread};
use crate::uniform::intervals::Intervals;

/// The regular parts of h_tt, h_tr, h_rr and h_rz.
#[cfg(feature = "plot")]
pub(crate) const PROFILE_COLUMNS: [&str; 4] = ["H_tt", "H_tr", "H_rr", "H_rz"];
/// k (r - 1) at the last row.
pub(super) const PROFILE_REACH: f64 = 20.0;
const ROWS: usize = 1001;
/// The error of χ, over that of its largest coefficient.
const ERROR_OF_SUM: i32 = 4;

/// An exact r, and [`perturbation`] times w there. On the horizon H_rr is 1.
pub(crate) type ProfileRow = (Decimal, [Estimate; 4]);

/// The series in ξ of ∫ r χ dr from the start of an interval, up to a constant.
fn integral(chi: &Matrix<Mp>, [middle, half_width]: &[Mp; 2]) -> Matrix<Mp> {
    let (entries, zero) = (chi.view().entries(), middle.constant(0));
    // With the constant term doubled, c₋ⱼ = cⱼ, and one formula serves every degree.
    let c = |j: isize| match entries.get(j.unsigned_abs()) {
        Some(entry) => entry.clone().mul_int(if j == 0 { 2 } else { 1 }),
        None => zero.clone(),
    };
    let product =
        |j| c(j) * middle.clone().add_int(1) + (c(j - 1) + c(j + 1)).ldexp(-1) * half_width;
    Matrix::from_fn([entries.len() + 2, 1], |j, _| match j as isize {
        0 => zero.clone(),
        j => (product(j - 1) - product(j + 1)).div_int(2 * j as i32) * half_width,
    })
}

pub(super) fn profile(
    dim: &Decimal,
    mesh: &Intervals,
    Bounded { solution, error, .. }: &Bounded,
    cancel: &CancelToken,
) -> Result<Vec<ProfileRow>> {
    let (k, context) = (&solution.k, solution.k.context());
    let (n, rate) = (Mp::from_decimal(context, dim).add_int(-4), k.times(&solution.sigma));
    let at = |series: &Matrix<Mp>, xi: Mp| {
        sum_at(std::slice::from_ref(series), &[xi, k.constant(0)]).remove(0)
    };
    // For each interval: its place, the integral, and what to add to that.
    let (mut intervals, mut so_far) = (Vec::new(), k.constant(0));
    for (interval, series) in solution.series.iter().enumerate() {
        let place = mesh.middle_and_half_width::<Mp>(context, interval);
        let integral = integral(&series[0], &place);
        let constant = so_far - at(&integral, k.constant(-1));
        so_far = at(&integral, k.constant(1)) + &constant;
        intervals.push((place, integral, constant));
    }

    let errors = [k.times(error), k.times(error).mul_int(2), error.clone().mul_int(ERROR_OF_SUM)];
    let components = |height: &Mp, chi: &Mp| {
        let inputs =
            [(k, 0), (&rate, 1), (chi, 2)].map(|(x, i)| Dual::<_, 3>::variable(x.clone(), i));
        let (site, [k, rate, chi]) =
            (Site::new(&n, height).map(|x| Dual::fixed(x.clone())), inputs);
        let slope = -k.square() * chi * &site.r;
        perturbation(&site, [&k, &rate], [&k.constant(1), &slope])
    };
    let [_, _, norm, _] = components(&k.constant(0), &k.constant(0));
    let (depth, reach) = (mesh.start(1) / 4.0, PROFILE_REACH / k.to_f64());
    let row = |row: usize| {
        cancel.check()?;
        let height = depth * ((1.0 + reach / depth).powf(row as f64 / (ROWS - 1) as f64) - 1.0);
        let text = format!("{:.7e}", 1.0 + height);
        let r: Decimal = text.parse().map_err(|_| Error::BadInput(format!("r is {text}")))?;
        let height = Mp::from_decimal(context, &r).add_int(-1);
        let interval =
            (1..intervals.len()).take_while(|&next| mesh.start(next) < height.to_f64()).count();
        let ([middle, half_width], integral, constant) = &intervals[interval];
        let xi = (height.clone() - middle) / half_width;
        let minus_ln_w = (at(integral, xi.clone()) + constant) * k.square();
        // ln w inherits the errors of χ and of k.
        let of_w =
            (height.clone().add_int(2) * &height * k.square() + &minus_ln_w) * &errors[2] + error;
        let w = (-minus_ln_w).exp();
        let estimate = |component: Dual<Mp, 3>| {
            let Dual { value, slopes } = component / &norm;
            let terms = slopes.iter().zip(&errors).map(|(slope, error)| slope.abs() * error);
            let error = terms.fold(value.abs() * &of_w, |sum, term| sum + term);
            Estimate::new(&(value * &w), &(error * &w))
        };
        Ok((r, components(&height, &at(&solution.series[interval][0], xi)).map(estimate)))
    };
    (0..ROWS).spread(row).collect()
}
