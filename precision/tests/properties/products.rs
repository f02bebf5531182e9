//! The matrix product. Errors are relative to Σₖ|aᵢₖ||bₖⱼ|, entry by entry.

use blackstring_precision::{Bits, Matrix, Mp, Real, View};
use rug::Float;

use crate::harness::{Trial, for_every_type};

for_every_type!(random_shapes, spectral_shapes, extreme_digits, non_finite_entries, bad_shapes);

/// Checks every entry of a small product, and about 400 of a large one.
fn check<T: Real>(trial: &mut Trial<T>, name: &'static str, a: &Matrix<T>, b: &Matrix<T>) {
    let ([rows, inner], [_, columns]) = (a.view().shape(), b.view().shape());
    let mut out = vec![T::int(trial.context, 7); rows * columns];
    T::product(a.view(), b.view(), &mut out);
    let [a, b] = [a, b].map(|factor| factor.view().map(T::to_float));
    let wide = 2 * trial.bits + 64;
    for (index, got) in out.iter().enumerate() {
        if trial.random.usize(..out.len()) >= 400 {
            continue;
        }
        let (mut want, mut scale) = (Float::new(wide), Float::new(64));
        for (k, x) in a.view().row(index / columns).iter().enumerate() {
            let term = Float::with_val(wide, x * &b.view().row(k)[index % columns]);
            scale += &*term.as_abs();
            want += term;
        }
        // The roundings of a plain loop add up like a random walk.
        let units = 4.0 + 2.0 * (inner as f64).sqrt();
        trial.check_against(name, got, &want, &scale, units, &([rows, inner, columns], index));
    }
}

fn random_shapes<T: Real>(trial: &mut Trial<T>) {
    for round in 0..trial.pick(200, 200, 30) {
        let [rows, inner, columns] = [(); 3].map(|()| trial.random.usize(1..36));
        // Entries alike, spread moderately, or spread too far for any fixed-point format.
        let spread = [1, 10, 40, 400][round % 4];
        let zeros = [0.0, 0.3, 0.9][round % 3];
        let [a, b] = [[rows, inner], [inner, columns]].map(|shape| {
            Matrix::from_fn(shape, |_, _| {
                let factor = (trial.random.f64() >= zeros).into();
                trial.number(-spread..spread).mul_int(factor)
            })
        });
        check(trial, "random", &a, &b);
    }
}

pub fn spectral_shapes<T: Real>(trial: &mut Trial<T>) {
    let bits = trial.bits as i32;
    for [n, m] in [[10, 2], [33, 1], [48, 40], [170, 12]] {
        let angle = T::pi(trial.context).div_int(n as i32 - 1);
        let nodes: Vec<_> = (0..n).map(|i| angle.clone().mul_int(i as i32).sin_cos().1).collect();
        // The sizes and signs of a second-derivative matrix: entries that span n⁴.
        let derivative = Matrix::from_fn([n, n], |i, j| {
            let gap = nodes[i].clone() - &nodes[if i == j { i.abs_diff(1) } else { j }];
            gap.square().recip().mul_int(if (i + j) % 2 == 0 { 2 } else { -2 })
        });
        let field = Matrix::from_fn([n, m], |i, j| nodes[i].clone().add_int(j as i32).exp());
        check(trial, "derivative", &derivative, &field);
        check(trial, "derivative", &field.view().transposed(), &derivative);

        let coefficients = Matrix::from_fn([n, m], |i, j| {
            trial.number(0..1).ldexp(-bits * i as i32 / n as i32 - bits * j as i32 / m as i32)
        });
        check(trial, "decay", &derivative, &coefficients);
        // Row i meets only the coefficients past i, far below the scale of their column.
        let triangle =
            Matrix::from_fn([n, n], |i, j| angle.constant((j > i).into()).mul_int(j as i32));
        check(trial, "decay", &triangle, &coefficients);
    }
    let [a, b] =
        [[450, 450], [450, 1]].map(|shape| Matrix::from_fn(shape, |_, _| trial.number(-9..9)));
    if bits <= 256 {
        check(trial, "vector", &a, &b);
    }
}

/// All bits set makes every sum of slices as large as it can be, and every dropped part too.
fn extreme_digits<T: Real>(trial: &mut Trial<T>) {
    let one = T::int(trial.context, 1);
    let full = one.clone() - one.clone().ldexp(-(trial.bits as i32));
    for inner in [16, 31, 32, 64] {
        let a = Matrix::from_fn([12, inner], |i, _| full.clone().mul_int(1 - 2 * (i as i32 % 2)));
        check(trial, "all bits set", &a, &a.view().transposed());
    }
    // The largest entry of each row meets a zero, so the result lies deeper with each row.
    let a = Matrix::from_fn([120, 16], |i, k| full.clone().ldexp(-(i as i32) * i32::from(k > 0)));
    let b = Matrix::from_fn([16, 16], |k, _| full.clone().mul_int((k > 0).into()));
    check(trial, "all bits set", &a, &b);
}

fn non_finite_entries<T: Real>(trial: &mut Trial<T>) {
    for bad in [f64::NAN, f64::INFINITY, f64::NEG_INFINITY] {
        let bad = T::from_real(trial.context, &bad);
        let [a, b] = [(3, 5), (9, 17)].map(|place| {
            Matrix::from_fn([21, 21], |i, j| {
                if (i, j) == place {
                    bad.clone()
                } else {
                    trial.number(-1..1).mul_int(j as i32 % 2)
                }
            })
        });
        for (index, entry) in a.view().times(b.view()).into_entries().iter().enumerate() {
            assert_eq!(entry.is_finite(), index / 21 != 3 && index % 21 != 17, "entry {index}");
        }
    }
}

fn bad_shapes<T: Real>(trial: &mut Trial<T>) {
    let ones = vec![T::int(trial.context, 1); 6];
    let (tall, wide) = (View::new(&ones, 2), View::new(&ones, 3));
    for (b, length) in [(tall, 6), (wide, 8)] {
        let mut out = vec![ones[0].clone(); length];
        T::product(tall, b, &mut out);
        assert!(out.iter().all(|entry| entry.to_f64().is_nan()));
    }
    assert_eq!(tall.times(tall).view().shape(), [0, 0]);

    let [a, b] = [[2, 0], [0, 3]].map(|shape| Matrix::from_fn(shape, |_, _| ones[0].clone()));
    let mut out = ones.clone();
    T::product(a.view(), b.view(), &mut out);
    assert_eq!(out, vec![T::int(trial.context, 0); 6]);
}

#[test]
fn a_product_has_the_precision_of_its_widest_entry() {
    let mut trial = Trial::<Mp>::new(Bits::new(300));
    let mut narrow = Trial::<Mp>::new(Bits::new(70));
    for size in [2, 24] {
        let a = Matrix::from_fn([size; 2], |_, _| narrow.number(-3..3));
        let b = Matrix::from_fn([size; 2], |_, _| trial.number(-3..3));
        check(&mut trial, "mixed", &a, &b);
        let got = a.view().times(b.view());
        assert!(got.view().entries().iter().all(|entry| entry.context() == trial.context));
    }
}

#[test]
fn mpfr_products_scale_to_the_ends_of_the_exponent_range() {
    let mut trial = Trial::<Mp>::new(Bits::new(256));
    let a = Matrix::from_fn([24; 2], |_, _| trial.number(-3..3).abs());
    let scaled = |n| a.view().map(|entry| entry.clone().ldexp(n));
    let far = (1 << 30) - 10;
    assert_eq!(scaled(far).view().times(scaled(-far).view()), a.view().times(a.view()));
    let square = |n| scaled(n).view().times(scaled(n).view()).into_entries();
    assert!(square(far).iter().all(|entry| !entry.is_finite()));
    assert!(square(-far).iter().all(|entry| entry.to_float().is_zero()));
}
