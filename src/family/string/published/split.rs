//! The split of A, B and C in the far patches into a line X₀ at z = L/4 and a wave X₁.
//!
//! With s = 1/r, u = cos kz and k = 2π/L:
//!
//! ```text
//! D = 5   A = s A₀(η) + u s⁴ A₁     B = s B₀(η) + u s⁴ B₁     C = s ln r C₀(η) + u s⁴ C₁
//! D = 6   A = s² A₀ + u e⁻ᵏʳ s^{3/2} A₁     B = s² B₀ + u e⁻ᵏʳ B₁     C = s (C∞ + ξ² C₀₁) + u e⁻ᵏʳ s C₁
//! ```

use blackstring_precision::{Real, Scalar};

use super::layout::Published;
use super::radius::{CompactRadius, FarRadius, RadialRange, enveloped, in_ln_r};
use crate::numerics::collocation::{List, Read, inputs};
use crate::physics::published::UniformMetric;

/// Past this ln r, e⁻ᵏʳ is zero in every type, and r itself may overflow.
const VANISHING_LN_R: f64 = 40.0;

/// The coordinates of one far patch, and the factors of the split on it.
#[derive(Clone, Debug)]
pub(super) struct Zone<T> {
    pub m: i32,
    pub k: T,
    /// ln ξ_I.
    ln_first: T,
    /// Its range of ξ.
    pub wave: RadialRange<T>,
    /// Its range of η in D = 5, and of ξ in D = 6.
    pub line: RadialRange<T>,
}

/// η = 1/(1 - ln(χ/χ_I)).
fn eta<T: Real>(ln_first: &T, ln_xi: &T) -> T {
    (ln_first.clone() - ln_xi).add_int(1).recip()
}

impl<T: Real> Zone<T> {
    pub fn all(layout: &Published, length: &T) -> Vec<Self> {
        let (m, context) = (layout.m(), length.context());
        let edges: Vec<T> = layout.far.iter().map(|far| T::from_real(context, &far.xi)).collect();
        let (k, ln_first) = (T::pi(context).mul_int(2) / length, edges[0].ln());
        let on_line = |xi: &T| if m == 1 { eta(&ln_first, &xi.ln()) } else { xi.clone() };
        let lines = RadialRange::down_to_zero(&edges.iter().map(on_line).collect::<Vec<T>>());
        let zone = |(wave, line)| Self { m, k: k.clone(), ln_first: ln_first.clone(), wave, line };
        RadialRange::down_to_zero(&edges).into_iter().zip(lines).map(zone).collect()
    }

    /// The radius at a place of the wave's grid, short of infinity.
    pub fn on_wave(&self, place: &T) -> FarRadius<T> {
        let xi = self.wave.at(place);
        FarRadius { ln_xi: xi.ln(), radius: CompactRadius::at_xi(self.m, xi) }
    }

    /// The same for the line's grid.
    pub fn on_line(&self, place: &T) -> FarRadius<T> {
        if self.m == 2 {
            return self.on_wave(place);
        }
        let ln_xi = (self.ln_first.clone() - self.line.at(place).recip()).add_int(1);
        FarRadius { radius: CompactRadius::at_xi(self.m, ln_xi.exp()), ln_xi }
    }

    pub fn wave_place(&self, FarRadius { radius, .. }: &FarRadius<T>) -> T {
        self.wave.place(&radius.xi)
    }

    pub fn line_place(&self, at: &FarRadius<T>) -> T {
        match self.m {
            1 => self.line.place(&eta(&self.ln_first, &at.ln_xi)),
            _ => self.wave_place(at),
        }
    }

    pub fn line_site(&self, at: &FarRadius<T>) -> LineSite<T> {
        let (radius, int) = (&at.radius, |n| self.k.constant(n));
        let [first, second] = radius.ln_xi_rates();
        let (chart, factor) = if self.m == 1 {
            let eta = eta(&self.ln_first, &at.ln_xi);
            let rate = eta.square() * self.line.rate();
            let place_second = (first.square().mul_int(2) * eta + second) * &rate;
            ([first * rate, place_second], [at.ln_r(), int(1), int(0)])
        } else {
            let factor_second = (first.square().mul_int(2) + second).mul_int(2);
            let factor =
                [int(1), first.mul_int(2), factor_second].map(|part| part * radius.xi.square());
            (self.line.xi_chart(radius), factor)
        };
        let UniformMetric { f, q } = radius.background();
        LineSite { f, q, s: radius.inverse(), chart, factor }
    }

    /// [`LineSite::fields`] at one radius.
    pub fn line_fields(&self, at: &FarRadius<T>, samples: &LineSamples<&T>) -> [[T; 3]; 3] {
        let site: Vec<T> = self.line_site(at).list();
        LineSite::read(&site).fields(self.m, samples)
    }

    /// The factor that the three waves share, s⁴ or e⁻ᵏʳ, times rⁿ.
    pub fn envelope(&self, at: &FarRadius<T>, n: i32) -> T {
        let radius = &at.radius;
        match self.m {
            1 => radius.inverse().powi(4 - n),
            _ if at.ln_r().to_f64() > VANISHING_LN_R => self.k.constant(0),
            _ => (-self.k.clone() / radius.inverse()).exp() * radius.inverse().powi(-n),
        }
    }

    /// The factor of each X₁ over u and the envelope: 1 in D = 5, and s^{3/2}, 1 and s in D = 6.
    pub fn weights(&self, FarRadius { radius, .. }: &FarRadius<T>) -> [T; 3] {
        (if self.m == 1 { [0; 3] } else { [3, 0, 2] }).map(|n| radius.root_power(n))
    }

    pub fn wave_site(&self, at: &FarRadius<T>) -> WaveSite<T> {
        WaveSite {
            kr: self.k.clone() / at.radius.inverse(),
            envelope: self.envelope(at, 0),
            chart: self.wave.xi_chart(&at.radius),
            weights: self.weights(at),
        }
    }
}

inputs! {
    /// Each X₀ with two derivatives on its grid, and C∞ in D = 6.
    pub(super) struct LineSamples<X> { fields: [[X; 3]; 3], c_infinity: Option<X> }
}

inputs! {
    /// What turns samples of the X₀ into their parts of A, B and C.
    #[derive(Clone)]
    pub(super) struct LineSite<X> {
        f: X,
        q: X,
        s: X,
        /// The derivatives of the grid's coordinate in ln r.
        chart: [X; 2],
        /// ln r or ξ², with its derivatives in ln r.
        factor: [X; 3],
    }
}

impl<S: Scalar> LineSite<&S> {
    pub fn background(&self) -> UniformMetric<S> {
        UniformMetric { f: self.f.clone(), q: self.q.clone() }
    }

    /// A/q, B/q and rC, with their derivatives in ln r.
    pub fn amplitudes(&self, samples: &LineSamples<&S>) -> [[S; 3]; 3] {
        let [a, b, c] = samples.fields.map(|field| in_ln_r(self.chart, field));
        let term = |i: usize, j: usize| self.factor[i].times(&c[j]);
        let value = samples.c_infinity.into_iter().fold(term(0, 0), |sum, c_inf| sum + c_inf);
        let second = term(2, 0) + term(1, 1).mul_int(2) + term(0, 2);
        [a, b, [value, term(1, 0) + term(0, 1), second]]
    }

    /// X, rX' and r²X'' at z = L/4.
    pub fn fields(&self, m: i32, samples: &LineSamples<&S>) -> [[S; 3]; 3] {
        let [a, b, c] = self.amplitudes(samples);
        [(a, m, self.q), (b, m, self.q), (c, 1, self.s)].map(|(amplitude, power, size)| {
            enveloped(&size.constant(0), &size.constant(power), amplitude).map(|part| part * size)
        })
    }
}

inputs! {
    /// What turns samples of the X₁ into their parts of A, B and C.
    #[derive(Clone)]
    pub(super) struct WaveSite<X> {
        kr: X,
        /// See [`Zone::envelope`].
        envelope: X,
        chart: [X; 2],
        /// See [`Zone::weights`].
        weights: [X; 3],
    }
}

impl<S: Scalar> WaveSite<&S> {
    /// The κr of the envelope's e^{-κr}.
    pub fn decay(&self, m: i32) -> S {
        self.kr.clone().mul_int(m - 1)
    }

    /// [`enveloped`] for one wave, over u and the envelope, from X₁ and its derivatives along ξ.
    pub fn radial(&self, m: i32, field: usize, samples: [&S; 3]) -> [S; 3] {
        let power = self.kr.constant(if m == 1 { 8 } else { [3, 0, 2][field] }).div_int(2);
        enveloped(&self.decay(m), &power, in_ln_r(self.chart, samples))
            .map(|part| part * self.weights[field])
    }
}
