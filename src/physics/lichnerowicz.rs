//! The operator ∇²h + 2R·h on a perturbation h of the metric, at one point.
//!
//! h is traceless, spherical, and goes as e^{Ωt}. In the orthonormal frame it has a time part P, a
//! symmetric part S in the plane, a part Q on the sphere and a mixed part V, with P + tr S + dQ = 0.
//! With a = ∇α, c = ∇γ, g = a + dc and q = e^{b-α},
//!
//! ```text
//! e^{2b} (∇²h + 2R·h) = Dᵢ Dᵢ h + gᵢ Dᵢ h + W h + Ω q X h - Ω² q² h,
//! ```
//!
//! where Dᵢ = ∂ᵢ + sᵢ J allows for the turning of the frame, and s = (-∂_y b, ∂_x b).

use blackstring_precision::{Dual, Scalar};

/// A number with its first and second derivatives in x and y.
type Second<S> = Dual<Dual<S, 2>, 2>;

/// P, S₁₁, S₁₂, S₂₂, V₁, V₂ and Q. The trace gives Q, and a static h has no V, so the first four
/// or six components are the independent ones.
pub(crate) type Tensor<S> = [S; 7];
pub(crate) const SPHERE: usize = 6;

pub(crate) fn tensor<S>(component: impl FnMut(usize) -> S) -> Tensor<S> {
    std::array::from_fn(component)
}

/// Σ weight · h.
pub(crate) fn sum<S: Scalar>(terms: &[(&S, &Tensor<S>)]) -> Tensor<S> {
    let term = |(weight, h): &(&S, &Tensor<S>), i: usize| h[i].times(weight);
    tensor(|i| terms[1..].iter().fold(term(&terms[0], i), |sum, next| sum + term(next, i)))
}

fn dot<S: Scalar>(u: &[S; 2], v: &[S; 2]) -> S {
    u[0].times(&v[0]) + u[1].times(&v[1])
}

/// The components 11, 12 and 22 of uv + vu.
fn symmetrised<S: Scalar>(u: &[S; 2], v: &[S; 2]) -> [S; 3] {
    let cross = u[0].times(&v[1]) + u[1].times(&v[0]);
    [u[0].times(&v[0]).mul_int(2), cross, u[1].times(&v[1]).mul_int(2)]
}

fn applied<S: Scalar>(matrix: &[S], v: &[S; 2]) -> [S; 2] {
    [0, 1].map(|i| matrix[i].times(&v[0]) + matrix[i + 1].times(&v[1]))
}

fn contracted<S: Scalar>(one: &[S], other: &[S]) -> S {
    one[0].times(&other[0]) + one[1].times(&other[1]).mul_int(2) + one[2].times(&other[2])
}

/// J h.
fn turned<S: Scalar>([p, xx, xy, yy, v_x, v_y, _]: &Tensor<S>) -> Tensor<S> {
    let (zero, twice) = (|| p.constant(0), xy.clone().mul_int(2));
    [zero(), -twice.clone(), xx.clone() - yy, twice, -v_y.clone(), v_x.clone(), zero()]
}

/// The background at a point. Lengths are in units of the point's scale.
pub(crate) struct Site<S> {
    d: i32,
    pub a: [S; 2],
    c: [S; 2],
    g: [S; 2],
    s: [S; 2],
    /// κq, with κ the surface gravity.
    kappa_q: S,
    /// e^{2b}.
    pub conformal: S,
    /// The curvatures: ρ of the sphere, K of the plane, and A and C, which mix the plane with time
    /// and with the sphere.
    rho: S,
    k: S,
    with_time: [S; 3],
    with_sphere: [S; 3],
}

/// What the operator makes of h = e^{mα} f T, for a known T and m = Ω/κ, over e^{mα}. The terms
/// that are multiples of T are left out: (Δf + 2m a·∇f + m² [`Site::inertia`] f) T.
pub(crate) struct Image<S> {
    /// The coefficients of ∂_x f, ∂_y f, f and m f.
    pub operator: [Tensor<S>; 4],
    /// The same for the time, x and y components of e^b ∇·h.
    pub divergence: [[S; 3]; 4],
}

impl<S: Scalar> Site<S> {
    /// From the whole α, b and γ.
    pub fn new(d: i32, kappa: &S, ln_scale: &S, [alpha, b, gamma]: &[Second<S>; 3]) -> Self {
        let [a, of_b, c] = [alpha, b, gamma].map(|field| field.value.slopes.clone());
        let ln_length = b.value.value.clone() + ln_scale;
        let rho = (ln_length.clone() - &gamma.value.value).mul_int(2).exp() - dot(&c, &c);
        let (sphere, mixed) = (rho.clone().mul_int(d - 1), dot(&a, &c));
        let (turning, hessian) = (symmetrised(&of_b, &c), [(0, 0), (0, 1), (1, 1)]);
        let [xx, xy, yy] = [0, 1, 2].map(|at| {
            let (i, j) = hessian[at];
            c[i].times(&c[j]) + &gamma.slopes[i].slopes[j] - &turning[at]
        });
        let (plus, trace) = (xx - yy, sphere.clone() - &mixed);
        let with_sphere = [(trace.clone() + &plus).div_int(2), xy, (trace - plus).div_int(2)];
        let k = (sphere.div_int(2) - mixed).mul_int(d);
        let with_time = [0, 1, 2]
            .map(|at| k.clone().mul_int((at != 1).into()) - with_sphere[at].clone().mul_int(d));
        Self {
            d,
            g: [0, 1].map(|i| c[i].clone().mul_int(d) + &a[i]),
            s: [-of_b[1].clone(), of_b[0].clone()],
            kappa_q: (ln_length.clone() - &alpha.value.value).exp() * kappa,
            conformal: ln_length.mul_int(2).exp(),
            with_time,
            a,
            c,
            rho,
            k,
            with_sphere,
        }
    }

    /// a² - κ²q², which is finite on the horizon.
    pub fn inertia(&self) -> S {
        dot(&self.a, &self.a) - self.kappa_q.square()
    }

    /// W h and X h.
    fn algebraic(&self, h: &Tensor<S>) -> [Tensor<S>; 2] {
        let Self { d, a, c, rho, k, with_time, with_sphere, .. } = self;
        let (d, p, s, q, v) = (*d, &h[0], &h[1..4], &h[SPHERE], [h[4].clone(), h[5].clone()]);
        let less = |u: &[S; 2], part: &S| {
            let image = applied(s, u);
            [0, 1].map(|i| u[i].times(part) - &image[i])
        };
        // aP - Sa and cQ - Sc
        let (time, sphere, mixed) = (less(a, p), less(c, q), dot(a, c));
        let (of_time, of_sphere) = (symmetrised(a, &time), symmetrised(c, &sphere));
        let (a_v, c_v, curved) = (dot(a, &v), dot(c, &v), applied(with_time, &v));
        let w = tensor(|at| match at {
            0 => (dot(a, &time) + contracted(with_time, s) + mixed.times(q).mul_int(d)).mul_int(-2),
            1..4 => {
                let i = at - 1;
                let own = k.times(&s[2 - i]).mul_int(if i == 1 { -1 } else { 1 });
                let curvature = own - with_time[i].times(p) - with_sphere[i].times(q).mul_int(d);
                of_sphere[i].clone().mul_int(d) + &of_time[i] + curvature.mul_int(2)
            }
            4..SPHERE => {
                let i = at - 4;
                let along = a[i].times(&a_v).mul_int(3) + c[i].times(&c_v).mul_int(d);
                curved[i].clone().mul_int(2) - along - dot(a, a) * &v[i]
            }
            _ => {
                let others = dot(c, &sphere) + mixed.times(p) + contracted(with_sphere, s);
                (rho.times(q).mul_int(d - 1) - others).mul_int(2)
            }
        });
        let of_mixed = symmetrised(a, &v);
        let x = tensor(|at| match at {
            0 => a_v.clone().mul_int(4),
            1..4 => of_mixed[at - 1].clone().mul_int(-2),
            4..SPHERE => time[at - 4].clone().mul_int(2),
            _ => p.constant(0),
        });
        [w, x]
    }

    pub fn image(&self, column: &Tensor<Second<S>>) -> Image<S> {
        let Self { d, a, c, g, s, kappa_q, .. } = self;
        let [one, two] = [1, 2].map(|n| kappa_q.constant(n));
        let h = tensor(|at| column[at].value.value.clone());
        let slopes = [0, 1].map(|i| tensor(|at| column[at].value.slopes[i].clone()));
        let laplacian =
            |at: usize| column[at].slopes[0].slopes[0].clone() + &column[at].slopes[1].slopes[1];
        let (turn, [w, x]) = (turned(&h), self.algebraic(&h));
        let covariant = [0, 1].map(|i| sum(&[(&one, &slopes[i]), (&s[i], &turn)]));
        let along = |u: &[S; 2], of: &[Tensor<S>; 2]| sum(&[(&u[0], &of[0]), (&u[1], &of[1])]);
        // Dᵢ Dᵢ = Δ + J sᵢ (∂ᵢ + Dᵢ), since ∇·s = 0. The term m (Δα + g·a) is a field equation.
        let turning = turned(&sum(&[(&one, &along(s, &slopes)), (&one, &along(s, &covariant))]));
        let drift = along(g, &covariant);
        let [in_x, in_y] = [0, 1].map(|i| sum(&[(&two, &covariant[i]), (&g[i], &h)]));
        let plain = tensor(|at| laplacian(at) + &turning[at] + &drift[at] + &w[at]);
        let timed = sum(&[(&two, &along(a, &covariant)), (kappa_q, &x)]);

        // The V, S₁ and S₂ components in direction i.
        let row = |h: &Tensor<S>, i: usize| [4 + i, 1 + i, 2 + i].map(|at| h[at].clone());
        let (first, second, p) = (row(&h, 0), row(&h, 1), &h[0]);
        let flux = |u: &[S; 2], j: usize| u[0].times(&first[j]) + u[1].times(&second[j]);
        let (of_x, of_y) = (row(&covariant[0], 0), row(&covariant[1], 1));
        let plain_divergence = [0, 1, 2].map(|j| {
            let own = match j {
                0 => flux(a, 0),
                _ => -a[j - 1].times(p) - c[j - 1].times(&h[SPHERE]).mul_int(*d),
            };
            flux(g, j) + own + &of_x[j] + &of_y[j]
        });
        let timed_divergence = [0, 1, 2].map(|j| {
            flux(a, j) + kappa_q.times(&if j == 0 { -p.clone() } else { h[3 + j].clone() })
        });
        Image {
            operator: [in_x, in_y, plain, timed],
            divergence: [first, second, plain_divergence, timed_divergence],
        }
    }

    /// The real and the imaginary part of the same for h = e^{mα} e^{iqy} f T, over e^{mα} e^{iqy}.
    /// The phase takes ∂_y f to ∂_y f + iq f.
    pub fn image_of_wave(&self, column: &Tensor<Second<S>>, q: &S) -> [Image<S>; 2] {
        let (mut real, zero) = (self.image(column), q.constant(0));
        let times = |factor: S| tensor(|at| column[at].value.value.times(&factor));
        let [_, in_y, plain, _] = &mut real.operator;
        plain.iter_mut().zip(times(q.square())).for_each(|(term, less)| *term -= less);
        let (twice, none) = (q.clone().mul_int(2), || [0; 3].map(|_| zero.clone()));
        let imaginary = Image {
            operator: [
                times(zero.clone()),
                times(twice.clone()),
                sum(&[(q, in_y)]),
                times(twice * &self.a[1]),
            ],
            divergence: [
                none(),
                none(),
                real.divergence[1].each_ref().map(|term| term.times(q)),
                none(),
            ],
        };
        [real, imaginary]
    }
}
