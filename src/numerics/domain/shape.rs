//! The maps from the square [-1, 1]² to each shape of patch. Here w² = x² + y².

use blackstring_precision::Scalar;

use super::component::Parity;

/// The point (x, y) · e^`ln_scale`. The scale is split off since w² can be below f64's range.
#[derive(Clone, Debug)]
pub(crate) struct Point<S> {
    pub ln_scale: S,
    pub x: S,
    pub y: S,
}

impl<S: Scalar> Point<S> {
    /// The true x and y.
    pub fn unscaled(&self) -> [S; 2] {
        let scale = self.ln_scale.exp();
        [self.x.times(&scale), scale * &self.y]
    }

    pub fn ln_w(&self) -> S {
        (self.x.square() + self.y.square()).ln().div_int(2) + &self.ln_scale
    }

    /// (y² - x²)/w², which is even about both walls.
    fn polar_cosine(&self) -> S {
        let (xx, yy) = (self.x.square(), self.y.square());
        (yy.clone() - &xx) / (yy + xx)
    }

    fn on_arc(ln_w: S, polar_cosine: &S) -> Self {
        let [x, y] = [-polar_cosine.clone(), polar_cosine.clone()].map(|c| fraction(&c).sqrt());
        Self { ln_scale: ln_w, x, y }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Shape<S> {
    /// ln w ≤ `outer`. ξ₁ is linear in w², and ξ₂ is the polar cosine.
    Core { outer: S },
    /// A ring of this `width` in ln w, up to `outer`. ξ₁ is linear in the square of the distance from
    /// its inner arc, and ξ₂ is the polar cosine.
    Collar { outer: S, width: S },
    /// ξ₁ is linear in ln w, and ξ₂ is the polar cosine.
    Shell { inner: S, outer: S },
    /// Half of the region from the arc ln w = `inner` to the square of twice its radius.
    /// ξ₁ is linear in ln w along each ray. ξ₂ is linear in the angle, and rises towards x = 0;
    /// or, if it `is_even`, in the square of the angle from its own wall.
    Quad { inner: S, quarter_turn: S, at_horizon: bool, is_even: bool },
    /// ξ₁ is linear in ln x, and ξ₂ = -cos ky.
    Far { inner: S, outer: S, k: S },
}

/// Takes [-1, 1] to [0, 1].
fn fraction<S: Scalar>(xi: &S) -> S {
    xi.clone().add_int(1).div_int(2)
}

/// Takes [0, 1] to [-1, 1].
fn centred<S: Scalar>(fraction: S) -> S {
    fraction.mul_int(2).add_int(-1)
}

fn between<S: Scalar>(inner: &S, outer: &S, xi: &S) -> S {
    (outer.clone() - inner) * fraction(xi) + inner
}

fn within<S: Scalar>(inner: &S, outer: &S, value: S) -> S {
    centred((value - inner) / (outer.clone() - inner))
}

impl<S: Scalar> Shape<S> {
    /// Whether the coordinate lines cross at right angles.
    pub fn is_orthogonal(&self) -> bool {
        !matches!(self, Self::Quad { .. })
    }

    pub fn map<U>(&self, lift: impl Fn(&S) -> U) -> Shape<U> {
        match self {
            Self::Core { outer } => Shape::Core { outer: lift(outer) },
            Self::Collar { outer, width } => {
                Shape::Collar { outer: lift(outer), width: lift(width) }
            }
            Self::Shell { inner, outer } => Shape::Shell { inner: lift(inner), outer: lift(outer) },
            Self::Quad { inner, quarter_turn, at_horizon, is_even } => Shape::Quad {
                inner: lift(inner),
                quarter_turn: lift(quarter_turn),
                at_horizon: *at_horizon,
                is_even: *is_even,
            },
            Self::Far { inner, outer, k } => {
                Shape::Far { inner: lift(inner), outer: lift(outer), k: lift(k) }
            }
        }
    }

    /// The point at (ξ₁, ξ₂), in the scale of its own w, or its own x in a far patch.
    pub fn point(&self, [first, second]: [&S; 2]) -> Point<S> {
        match self {
            Self::Core { outer } => Point::on_arc(fraction(first).ln().div_int(2) + outer, second),
            Self::Collar { outer, width } => {
                Point::on_arc(fraction(first).sqrt().add_int(-1) * width + outer, second)
            }
            Self::Shell { inner, outer } => Point::on_arc(between(inner, outer, first), second),
            Self::Quad { inner, quarter_turn, at_horizon, is_even } => {
                let from_wall = match (is_even, at_horizon) {
                    (true, _) => fraction(second).sqrt(),
                    (_, true) => fraction(&-second.clone()),
                    _ => fraction(second),
                };
                let (sin, cos) = (from_wall * quarter_turn).div_int(2).sin_cos();
                let ln_scale = cos.recip().mul_int(2).ln() * fraction(first) + inner;
                let (x, y) = if *at_horizon { (sin, cos) } else { (cos, sin) };
                Point { ln_scale, x, y }
            }
            Self::Far { inner, outer, k } => {
                let ln_x = between(inner, outer, first);
                let half = Point::on_arc(ln_x.clone(), second);
                // tan(ky/4) from the sine and cosine of ky/2: finite at both walls.
                let y = (half.y / half.x.add_int(1)).atan().mul_int(4) / k;
                Point { x: y.constant(1), y: y / ln_x.exp(), ln_scale: ln_x }
            }
        }
    }

    /// The inverse of [`Shape::point`].
    pub fn coordinates(&self, point: &Point<S>) -> [S; 2] {
        match self {
            Self::Core { outer } => {
                let scale = (point.ln_scale.clone() - outer).mul_int(2).exp();
                [centred((point.x.square() + point.y.square()) * scale), point.polar_cosine()]
            }
            Self::Collar { outer, width } => [
                centred(((point.ln_w() - outer) / width).add_int(1).square()),
                point.polar_cosine(),
            ],
            Self::Shell { inner, outer } => {
                [within(inner, outer, point.ln_w()), point.polar_cosine()]
            }
            Self::Quad { inner, quarter_turn, at_horizon, is_even } => {
                let (along, across) =
                    if *at_horizon { (&point.y, &point.x) } else { (&point.x, &point.y) };
                let tangent = across.clone() / along;
                let ln_secant = tangent.square().ln_1p().div_int(2);
                let ln_w = along.ln() + &point.ln_scale + &ln_secant;
                let first = centred((ln_w - inner) / (ln_secant + inner.constant(2).ln()));
                let from_wall = tangent.atan().mul_int(2) / quarter_turn;
                let second = match (is_even, at_horizon) {
                    (true, _) => centred(from_wall.square()),
                    (_, true) => -centred(from_wall),
                    _ => centred(from_wall),
                };
                [first, second]
            }
            Self::Far { inner, outer, k } => {
                let phase = point.ln_scale.exp() * &point.y * k;
                [within(inner, outer, point.x.ln() + &point.ln_scale), -phase.sin_cos().1]
            }
        }
    }

    /// What a component of this `parity` is divided by to be even in the patch's coordinates.
    pub fn odd_factor(&self, parity: [Parity; 2], point: &Point<S>) -> Option<S> {
        let about = |normal: usize| {
            let distance = [&point.x, &point.y][normal];
            let over = |ln_length: &S| (point.ln_scale.clone() - ln_length).exp() * distance;
            match self {
                Self::Core { outer } => Some(over(outer)),
                Self::Collar { .. } | Self::Shell { .. } => Some(over(&point.ln_w())),
                Self::Quad { inner, at_horizon, is_even, .. } => {
                    (*is_even && *at_horizon == (normal == 0)).then(|| over(inner))
                }
                Self::Far { k, .. } => (normal == 1).then(|| over(&-k.ln()).sin_cos().0),
            }
        };
        (0..2).filter(|&normal| parity[normal] == Parity::Odd).filter_map(about).reduce(S::mul)
    }

    /// ξ₂ on the edge x = 0.
    pub fn wall_side(&self) -> i32 {
        if matches!(self, Self::Quad { is_even: true, .. }) { -1 } else { 1 }
    }

    /// A smooth parameter s in [-1, 1] for the edge on x = 0, if there is one of a known length:
    /// ξ₁ and ln(dy/ds).
    pub fn along_wall(&self, s: &S) -> Option<(S, S)> {
        let in_ln_w = |inner: &S, outer: &S| {
            let ln_rate = (outer.clone() - inner).div_int(2).ln();
            (s.clone(), between(inner, outer, s) + ln_rate)
        };
        let ln_two = || s.constant(2).ln();
        match self {
            Self::Core { outer } => Some((centred(fraction(s).square()), outer.clone() - ln_two())),
            Self::Shell { inner, outer } => Some(in_ln_w(inner, outer)),
            Self::Quad { inner, at_horizon: true, .. } => Some(in_ln_w(inner, &(ln_two() + inner))),
            Self::Collar { .. } | Self::Quad { .. } | Self::Far { .. } => None,
        }
    }
}
