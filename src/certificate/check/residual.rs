//! What a polynomial leaves over in the master equation, in exact integer arithmetic.
//!
//! On a step r = h (a + s), let P = Σ c_n sⁿ and θ = r d/dr = (a + s) d/ds. The residual, (6) in
//! `docs/proof.md`, is the polynomial
//!
//! ```text
//! R = Q² [x (θ²P + m θP - (a + s)² T) - θ²P] + W x P,      T = Σ ⌊k² h² c_n⌋ sⁿ.
//! ```
//!
//! Coefficients go in and come out one at a time, so no whole polynomial is ever stored.

use std::mem::swap;

use rug::Integer;

use super::dyadic::Dyadic;
use super::equation::Equation;
use super::step::Step;

/// Turns the coefficients of P into those of 2^`log2_scale` R.
#[derive(Clone)]
pub struct Defect<'a> {
    equation: Equation,
    step: Step,
    k_squared: &'a Dyadic,
    /// The power of s whose coefficient the next `push` returns.
    n: i64,
    /// The coefficients n, n + 1 and n + 2 of P and of T.
    windows: [[Integer; 3]; 2],
    /// The memory of each product with a power of a + s; see `times_power`.
    products: [Vec<Integer>; 5],
}

impl<'a> Defect<'a> {
    pub fn new(equation: Equation, step: Step, k_squared: &'a Dyadic) -> Self {
        let m = equation.m as usize;
        Self {
            equation,
            step,
            k_squared,
            n: -2,
            windows: Default::default(),
            products: [2, m, m, m, m].map(|power| vec![Integer::new(); power]),
        }
    }

    /// The number of zeros to push after P to get all of R: its degree is at most 3m + 2 higher,
    /// and the output lags by 2.
    pub fn tail_length(&self) -> u32 {
        3 * self.equation.m + 4
    }

    /// R is cubic in x, and each factor x is scaled to make it whole.
    pub fn log2_scale(&self) -> u32 {
        3 * self.shifts().1
    }

    /// (up, down) with x = 2^(up - down) (a + s)^m, one of them zero.
    fn shifts(&self) -> (u32, u32) {
        let exponent = self.step.hint.log2_length * self.equation.m as i32;
        (exponent.max(0).unsigned_abs(), exponent.min(0).unsigned_abs())
    }

    /// Takes c_0, c_1, ... in turn. Returns, for c_{n+2}, the coefficient of sⁿ in the scaled R.
    pub fn push(&mut self, coefficient: Integer) -> Integer {
        let (m, a, n) = (self.equation.m, self.step.offset, self.n);
        let (up, down) = self.shifts();
        self.n += 1;

        // A negative shift rounds down.
        let shift = self.k_squared.exponent + 2 * self.step.hint.log2_length;
        let rounded = Integer::from(&self.k_squared.mantissa * &coefficient) << shift;
        for (window, newest) in self.windows.iter_mut().zip([coefficient, rounded]) {
            window.rotate_left(1);
            window[2] = newest;
        }
        let [p, t] = &self.windows;

        // (θy)_n = a (n + 1) y_{n+1} + n y_n
        let theta = |n: i64, this: &Integer, next: &Integer| {
            Integer::from(next * (i64::from(a) * (n + 1))) + this * n
        };
        let theta_p = theta(n, &p[0], &p[1]);
        let theta_theta_p = theta(n, &theta_p, &theta(n + 1, &p[1], &p[2]));

        // Both give 2^down times the product, so terms without x are shifted to match.
        let times_x = |memory: &mut [Integer], y: Integer| times_power(memory, a, y) << up;
        let times_q = |memory: &mut [Integer], y: Integer| {
            times_x(memory, y.clone()) * (2 * (m + 1)) - ((y * (m + 2)) << down)
        };

        let [square, first_x, first_q, second_q, second_x] = &mut self.products;
        let inner = theta_p * m + &theta_theta_p - times_power(square, a, t[0].clone());
        let bracket = times_x(first_x, inner) - (theta_theta_p << down);
        let potential = times_x(second_x, p[0].clone()) * self.equation.w();
        times_q(second_q, times_q(first_q, bracket)) + (potential << (2 * down))
    }

    /// Takes over what has been pushed into `other`, a clone of this one, without allocating.
    pub fn copy_progress(&mut self, other: &Self) {
        self.n = other.n;
        self.windows.clone_from(&other.windows);
        self.products.clone_from(&other.products);
    }
}

/// Takes y_0, y_1, ... in turn, and returns the same coefficient of (a + s)^j y, j = `memory.len()`.
/// Each entry does one factor, y_n ↦ a y_n + y_{n-1}, and remembers its last input.
fn times_power(memory: &mut [Integer], a: u32, mut y: Integer) -> Integer {
    for previous in memory {
        *previous += &y * a;
        swap(previous, &mut y);
    }
    y
}
