//! Derives the operator variants that num-traits asks for from one `x op= &y` each.

macro_rules! derive_operators {
    ([$($generics:tt)*] $type:ty) => {
        derive_operators!(@one [$($generics)*] $type, Add add AddAssign add_assign);
        derive_operators!(@one [$($generics)*] $type, Sub sub SubAssign sub_assign);
        derive_operators!(@one [$($generics)*] $type, Mul mul MulAssign mul_assign);
        derive_operators!(@one [$($generics)*] $type, Div div DivAssign div_assign);
        derive_operators!(@one [$($generics)*] $type, Rem rem RemAssign rem_assign);
    };
    (@one [$($generics:tt)*] $type:ty, $Op:ident $op:ident $Assign:ident $assign:ident) => {
        impl<$($generics)*> std::ops::$Assign for $type {
            #[inline]
            fn $assign(&mut self, other: Self) {
                std::ops::$Assign::$assign(self, &other);
            }
        }

        impl<$($generics)*> std::ops::$Op<&Self> for $type {
            type Output = Self;
            #[inline]
            fn $op(mut self, other: &Self) -> Self {
                std::ops::$Assign::$assign(&mut self, other);
                self
            }
        }

        impl<$($generics)*> std::ops::$Op for $type {
            type Output = Self;
            #[inline]
            fn $op(self, other: Self) -> Self {
                std::ops::$Op::$op(self, &other)
            }
        }
    };
}

pub(crate) use derive_operators;
