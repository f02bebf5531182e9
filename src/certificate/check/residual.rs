//! Polynomials on a step r = h (a + s), in exact integer arithmetic.
//!
//! Coefficients go in and come out one at a time, so no whole polynomial is ever stored.

use std::mem::swap;

use rug::Integer;

/// What a residual remembers of two polynomials P and T.
#[derive(Clone)]
pub struct Stream {
    /// The power of s whose coefficients were last returned.
    n: i64,
    /// The coefficients n, n + 1 and n + 2 of each.
    windows: [[Integer; 3]; 2],
    /// The memory of each product with a power of a + s; see [`times_power`].
    pub products: [Vec<Integer>; 6],
}

impl Stream {
    pub fn new(powers: [u32; 6]) -> Self {
        let products = powers.map(|power| vec![Integer::new(); power as usize]);
        Self { n: -3, windows: Default::default(), products }
    }

    /// Takes the next coefficient of P and of T. What is read afterwards lags by two.
    pub fn push(&mut self, newest: [Integer; 2]) {
        self.n += 1;
        for (window, newest) in self.windows.iter_mut().zip(newest) {
            window.rotate_left(1);
            window[2] = newest;
        }
    }

    /// The coefficient of sⁿ in P and in T.
    pub fn values(&self) -> [Integer; 2] {
        self.windows.each_ref().map(|window| window[0].clone())
    }

    /// That in θP and θ²P, where θ = r d/dr = (a + s) d/ds.
    pub fn thetas_of_p(&self, a: u32) -> [Integer; 2] {
        let [this, next, last] = &self.windows[0];
        let first = theta(a, self.n, this, next);
        let second = theta(a, self.n, &first, &theta(a, self.n + 1, next, last));
        [first, second]
    }

    /// That in θT.
    pub fn theta_of_t(&self, a: u32) -> Integer {
        theta(a, self.n, &self.windows[1][0], &self.windows[1][1])
    }

    /// Takes over what has been pushed into `other`, without allocating.
    pub fn copy_progress(&mut self, other: &Self) {
        self.n = other.n;
        self.windows.clone_from(&other.windows);
        self.products.clone_from(&other.products);
    }
}

/// (θy)_n = a (n + 1) y_{n+1} + n y_n
fn theta(a: u32, n: i64, this: &Integer, next: &Integer) -> Integer {
    Integer::from(next * (i64::from(a) * (n + 1))) + this * n
}

/// Takes y_0, y_1, ... in turn, and returns the same coefficient of (a + s)^j y, j = `memory.len()`.
/// Each entry does one factor, y_n ↦ a y_n + y_{n-1}, and remembers its last input.
pub fn times_power(memory: &mut [Integer], a: u32, mut y: Integer) -> Integer {
    for previous in memory {
        *previous += &y * a;
        swap(previous, &mut y);
    }
    y
}
