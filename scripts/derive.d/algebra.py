"""The symbols of the uniform string, in the notation of docs/proof.md."""

from typing import Any

import sympy as sp  # type: ignore[import-not-found, import-untyped, unused-ignore]

Expr = Any
# A name, and two sides that must be equal.
Identity = tuple[str, Expr, Expr]

r, z, k, m = sp.symbols("r z k m", positive=True)
f = sp.Function("f")(r)
d = m + 1


def prime(y: Expr) -> Expr:
    """Differentiate in r, for f = 1 - 1/r^m."""
    return sp.diff(y, r).subs(f.diff(r), m * (1 - f) / r)


def is_zero(y: Expr) -> bool:
    """Decide exactly: with f as a square, `y` is rational in the functions and their derivatives."""
    rational = y.subs(f, sp.Symbol("root", positive=True) ** 2)
    return bool(sp.expand(sp.numer(sp.together(rational))) == 0)
