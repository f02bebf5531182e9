"""Check sections 1 to 3 of docs/proof.md by computer algebra, with the dimension left as a symbol.

The metric is -e^{2A} f dt² + e^{2B} (dr²/f + dz²) + e^{2C} r² dΩ_d², with
(A, B, C) = ε (a, b, c) cos kz.
"""

from collections.abc import Iterator
from itertools import product

import sympy as sp  # type: ignore[import-not-found, import-untyped, unused-ignore]
from algebra import Expr, Identity, d, f, k, m, prime, r, z

epsilon = sp.Symbol("epsilon", positive=True)
a, b, c, psi, xi = (sp.Function(name)(r) for name in ("a", "b", "c", "psi", "xi"))
x = 1 / (1 - f)
phi = 2 * (x - 1) / m
Q = 2 * d * x - (m + 2)
W = 2 * m**3 * (m + 2)


def along_rho(y: Expr) -> Expr:
    """Differentiate in the proper distance from the horizon."""
    return sp.sqrt(f) * prime(y)


def ricci(diagonal: list[Expr], coordinates: list[Expr]) -> Expr:
    """Give R^i_j of a diagonal metric, from its Christoffel symbols."""
    g, axes = sp.diag(*diagonal), range(len(coordinates))

    def partial(y: Expr, i: int) -> Expr:
        return prime(y) if coordinates[i] == r else sp.diff(y, coordinates[i])

    gamma = {
        (i, j, n): (partial(g[i, j], n) + partial(g[i, n], j) - partial(g[j, n], i)) / (2 * g[i, i])
        for i, j, n in product(axes, repeat=3)
    }

    def entry(i: int, j: int) -> Expr:
        linear = sum(partial(gamma[n, i, j], n) - partial(gamma[n, i, n], j) for n in axes)
        quadratic = sum(
            gamma[n, n, p] * gamma[p, i, j] - gamma[n, j, p] * gamma[p, i, n]
            for n, p in product(axes, repeat=2)
        )
        return (linear + quadratic) / g[i, i]

    return sp.Matrix(len(axes), len(axes), entry)


def perturbed_ricci(spheres: int) -> dict[str, Expr]:
    """Give the components of the Ricci tensor to first order in ε, for d = `spheres`."""
    time, plane, radius = (1 + 2 * epsilon * y * sp.cos(k * z) for y in (a, b, c))
    angles = list(sp.symbols(f"theta:{spheres}"))
    sphere = [radius * r**2 * sp.prod(sp.sin(t) ** 2 for t in angles[:n]) for n in range(spheres)]
    tensor = ricci([-time * f, plane / f, plane, *sphere], [sp.Symbol("t"), r, z, *angles])
    places = {"tt": (0, 0), "rr": (1, 1), "zz": (2, 2), "rz": (1, 2), "sphere": (3, 3)}
    return {name: tensor[at].diff(epsilon).subs(epsilon, 0) for name, at in places.items()}


def einstein() -> dict[str, Expr]:
    """Give those components for every d.

    In a warped product, d enters only by the trace over the sphere and by the sphere's own Ricci
    curvature, d - 1. So each is linear in d, and two cases fix it. `identities` checks a third.
    """
    two, three = perturbed_ricci(2), perturbed_ricci(3)
    return {name: two[name] + (d - 2) * (three[name] - two[name]) for name in two}


def papers_equations(a: Expr, b: Expr, c: Expr) -> tuple[Expr, Expr, Expr]:
    """Give E_a, E_b and E_c of appendix A in arXiv:1607.03099."""
    da, db, dc, df = map(prime, (a, b, c, f))
    e_a = f * prime(da) + (3 * df / 2 + d * f / r) * da + d * df * dc / 2 - k**2 * a
    e_b = f * prime(db) - d * f * da / r + df * db / 2 - d * (df / 2 + m * f / r) * dc
    e_b += d * m * (b - c) / r**2 - k**2 * b
    e_c = f * prime(dc) + f * da / r + (df + 2 * d * f / r) * dc
    e_c += -2 * m * (b - c) / r**2 - k**2 * c
    return e_a, e_b, e_c


def constrained_b(a: Expr, c: Expr) -> Expr:
    """Give the b of (1)."""
    return (a + phi * (r * prime(a) + d * r * prime(c) + d * c)) / (1 + d * phi)


def master(y: Expr) -> Expr:
    """Give the M y of (2)."""
    return prime(f * prime(y)) + d * f * prime(y) / r - (k**2 - W / (r * Q) ** 2) * y


def identities() -> Iterator[Identity]:
    """List all that is checked."""
    tensor, four = einstein(), perturbed_ricci(4)
    for name, component in tensor.items():
        yield f"R_{name} is linear in d", component.subs(m, 3), four[name].subs(m, 3)

    wave = sp.cos(k * z)
    e_a, e_b, e_c = papers_equations(a, b, c)
    yield "E_a is the time component", -tensor["tt"], e_a * wave
    yield "E_c is the sphere component", -tensor["sphere"], e_c * wave
    combination = tensor["tt"] + d * tensor["sphere"] - tensor["rr"] - tensor["zz"]
    yield "E_b is a combination of components", combination, 2 * e_b * wave

    # Off the diagonal, the Einstein tensor is the Ricci tensor.
    constraint = prime(a) + d * prime(c) + prime(f) * (a - b) / (2 * f) + d * (c - b) / r
    yield "G^r_z is the constraint", tensor["rz"], k * f * sp.sin(k * z) * constraint
    yield "(1) solves it", constraint, (constrained_b(a, c) - b) * (1 + d * phi) / (r * phi)

    new_a = prime(f) * xi / (2 * sp.sqrt(f))
    source = (1 + d * phi) * psi
    new_c = source + phi * new_a
    e_a, _, e_c = papers_equations(new_a, constrained_b(new_a, new_c), new_c)
    yield "(4)", e_c - phi * e_a, (1 + d * phi) * master(psi)
    bracket = along_rho(along_rho(xi)) - k**2 * xi + d * along_rho(source)
    yield "(5)", e_a, prime(f) / (2 * sp.sqrt(f)) * bracket
    yield "b = dξ/dρ if ψ = 0", constrained_b(new_a, phi * new_a), along_rho(xi)
    psi_0 = (m * (m + 2) / Q - 1) / d
    yield "ψ_0 solves (2) at k = 0", master(psi_0), -(k**2) * psi_0
