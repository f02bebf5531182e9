//! Hardware FMA, picked at run time.
//!
//! Built for baseline x86-64, each `mul_add` is a library call. `fused!` compiles a whole
//! operation a second time with the instruction. Both round once, so the bits are the same.

/// `operation(x, y)`. Only what is inlined into `operation` gains.
macro_rules! fused {
    ($operation:expr, $x:expr, $y:expr) => {
        // Passed by name, a long function would be shared by both copies, and so built without FMA.
        fused::dispatch(
            #[inline(always)]
            |x, y| $operation(x, y),
            $x,
            $y,
        )
    };
}

#[inline(always)]
pub(super) fn dispatch<X, Y, Out>(operation: impl Fn(X, Y) -> Out, x: X, y: Y) -> Out {
    #[cfg(all(target_arch = "x86_64", not(target_feature = "fma")))]
    {
        #[target_feature(enable = "fma")]
        fn with_fma<X, Y, Out>(operation: impl Fn(X, Y) -> Out, x: X, y: Y) -> Out {
            operation(x, y)
        }

        // Out of line, to keep every formula that multiplies small.
        #[cold]
        #[inline(never)]
        fn without_fma<X, Y, Out>(operation: impl Fn(X, Y) -> Out, x: X, y: Y) -> Out {
            operation(x, y)
        }

        if is_x86_feature_detected!("fma") {
            // SAFETY: the CPU has the feature that the function is compiled for.
            unsafe { with_fma(operation, x, y) }
        } else {
            without_fma(operation, x, y)
        }
    }
    #[cfg(not(all(target_arch = "x86_64", not(target_feature = "fma"))))]
    operation(x, y)
}

#[cfg(test)]
mod tests {
    use xprec::arith;

    use crate::Scalar;
    use crate::dd::Dd;
    use crate::dd::exponential::{self, TABLE};

    #[test]
    fn the_instruction_and_the_library_call_give_the_same_bits() {
        let mut random = fastrand::Rng::with_seed(2);
        for _ in 0..10_000 {
            let [x, y] = [(); 2].map(|()| Dd::from_parts(9.0 * random.f64(), 1e-16 * random.f64()));
            assert_eq!(x * y, Dd(x.0 * y.0));
            assert_eq!(x / y, Dd(x.0 / y.0));
            assert_eq!(x.mul_int(7).div_int(3), Dd(x.0 * 7.0 / 3.0));
            assert_eq!(x.sqrt(), Dd(arith::sqrt_q(x.0)));
            assert_eq!(x.exp(), Dd(exponential::exp(x.0, &TABLE)));
            assert_eq!(x.exp_m1(), Dd(exponential::exp_m1(x.0, &TABLE)));
            assert_eq!(x.ln(), Dd(exponential::ln(x.0, &TABLE)));
            assert_eq!(x.ln_1p(), Dd(exponential::ln_1p(x.0, &TABLE)));
        }
    }
}
