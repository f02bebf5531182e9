"""Derive the master equation of a growing mode, section 4 of docs/proof.md, for all D at once.

The metric is that of the uniform string plus ε e^{Ωt} h, where h_tt, h_tr and h_rr go as cos kz,
h_rz goes as sin kz, and all other components are zero.
"""

from collections.abc import Iterator
from itertools import combinations_with_replacement, product

import sympy as sp  # type: ignore[import-not-found, import-untyped, unused-ignore]
from algebra import Expr, Identity, d, f, k, m, prime, r, z
from sympy.polys.matrices import DomainMatrix  # type: ignore[import-not-found, import-untyped, unused-ignore]

t, omega = sp.symbols("t Omega", positive=True)
g, chi = sp.Function("g")(r), sp.Function("chi")(r)
COMPONENTS = [sp.Function(name)(r) for name in ("h_tt", "h_tr", "h_rr", "h_rz")]
AXES = range(3)
y = 1 - f
H = 2 * k**2 * r**2 + m * d * y
G = H / y
C = 2 * m * (m + 2)
# p'/p, for p = r^d/G².
LOG_SLOPE = d / r - 2 * prime(G) / G


def partial(value: Expr, axis: int) -> Expr:
    """Differentiate in t, r or z."""
    return prime(value) if axis == 1 else sp.diff(value, (t, r, z)[axis])


def einstein(h: list[Expr]) -> list[Expr]:
    """Give the Ricci tensor to first order in ε, without its factors e^{Ωt} and cos kz or sin kz.

    The sphere has the radius r, so R_ab is that of (t, r, z) less d ∇_a∇_b r/r, and the sphere's
    own component is (d - 1)(1 - |∇r|²) - r □r.
    """
    epsilon, even, odd = sp.Symbol("epsilon"), sp.cos(k * z), sp.sin(k * z)
    tt, tr, rr, rz = h[0] * even, h[1] * even, h[2] * even, h[3] * odd
    change = epsilon * sp.exp(omega * t) * sp.Matrix([[tt, tr, 0], [tr, rr, rz], [0, rz, 0]])
    metric, flat = sp.diag(-f, 1 / f, 1) + change, sp.diag(-1 / f, f, 1)
    inverse = flat - flat * change * flat
    gamma = {
        (i, j, n): sum(
            inverse[i, p]
            * (partial(metric[p, j], n) + partial(metric[p, n], j) - partial(metric[j, n], p))
            for p in AXES
        )
        / 2
        for i, j, n in product(AXES, repeat=3)
    }

    def ricci(i: int, j: int) -> Expr:
        linear = sum(partial(gamma[n, i, j], n) - partial(gamma[n, i, n], j) for n in AXES)
        quadratic = sum(
            gamma[n, n, p] * gamma[p, i, j] - gamma[n, j, p] * gamma[p, i, n]
            for n, p in product(AXES, repeat=2)
        )
        return linear + quadratic + d * gamma[1, i, j] / r

    box = -sum(inverse[i, j] * gamma[1, i, j] for i, j in product(AXES, repeat=2))
    tensor = [ricci(*at) for at in combinations_with_replacement(AXES, 2)]
    tensor.append(m * (1 - inverse[1, 1]) - r * box)
    return [
        sp.expand(entry.diff(epsilon).subs(epsilon, 0).subs({even: 1, odd: 1, t: 0}))
        for entry in tensor
    ]


def master(mode: Expr) -> Expr:
    """Give (7), over p."""
    flux = f * prime(mode)
    return prime(flux) + LOG_SLOPE * flux - (omega**2 / f + k**2 * (1 - C / G)) * mode


def master_function(h: list[Expr]) -> Expr:
    """Give the g of a perturbation, by (6)."""
    return (d * f**2 * h[2] + 2 * k * r * f * h[3]) / y


def perturbation(mode: Expr) -> list[Expr]:
    """Give the perturbation of a g."""
    slope, wave, mass = r * f * prime(mode), k**2 * r**2, m * d * y
    tt = omega**2 / k**2 * d * (4 * wave + 2 * mass) + 2 * wave * (m + (m + 2) * f)
    tt = (tt + m * y * (m**2 * y + m - (3 * m + 2) * f)) * mode + 4 * d * (m + 2) * f * slope
    tr = omega * (d * slope - (wave + mass) * mode) / (k**2 * r * f)
    rr, rz = (m * y * mode - 2 * slope) / f**2, (wave * mode + d * slope) / (k * r * f)
    return [y / H * component for component in (tt / H, tr, rr, rz)]


def solved(equations: list[Expr], unknowns: list[Expr]) -> dict[Expr, Expr]:
    """Express as many `unknowns` as linear `equations` can, the earliest first, by the later ones."""
    plain, names = sp.Symbol("F"), sp.symbols(f"u:{len(unknowns)}")
    named = [
        equation.subs(zip(unknowns, names, strict=True)).subs(f, plain) for equation in equations
    ]
    matrix = sp.Matrix([[sp.cancel(row.diff(name)) for name in names] for row in named])
    reduced, pivots = DomainMatrix.from_Matrix(matrix).to_field().rref()
    values = reduced.to_Matrix().subs(plain, f) * sp.Matrix(unknowns)
    return {unknowns[pivot]: unknowns[pivot] - values[row] for row, pivot in enumerate(pivots)}


def identities() -> Iterator[Identity]:
    """List all that is checked."""
    equations = einstein(COMPONENTS)
    # Einstein's equations leave two of the components free, and give all else by them.
    jets = [h.diff(r, order) for order in (2, 1, 0) for h in COMPONENTS]
    first_order = [row for row in equations if not any(row.has(jet) for jet in jets[:4])]
    by_einstein = solved(equations + [prime(row) for row in first_order], jets)
    mode = master_function(COMPONENTS)
    yield (
        "Einstein's equations give (7)",
        (master(mode) + mode).subs(by_einstein),
        mode.subs(by_einstein),
    )
    for h, rebuilt in zip(COMPONENTS, perturbation(mode), strict=True):
        yield f"and {h.func} by g", rebuilt.subs(by_einstein), h.subs(by_einstein)

    second = sp.cancel(g.diff(r, 2) - master(g) / f)
    values = perturbation(g)
    yield "g is that of its perturbation", master_function(values), g
    by_master = {}
    for h, value in zip(COMPONENTS, values, strict=True):
        for order in range(3):
            by_master[h.diff(r, order)] = value
            value = sp.factor(prime(value).subs(g.diff(r, 2), second))
    for name, row in zip(("tt", "tr", "tz", "rr", "rz", "zz", "sphere"), equations, strict=True):
        yield f"(7) gives R_{name} = 0", row.xreplace(by_master) + g, g

    # A factor whose logarithm has a known slope drops out of (7).
    def transformed(log_slope: Expr, rest: Expr) -> Expr:
        flux = f * (prime(rest) + log_slope * rest)
        potential = omega**2 / f + k**2 * (1 - C / G)
        return prime(flux) + (log_slope + LOG_SLOPE) * flux - potential * rest

    share = 1 - m * d / G
    damping = (m + f - 2 * (m + 2) * share * f) / r + 2 * omega
    potential = k**2 * (1 - C / G) - omega * (d - 2 * (m + 2) * share) / r
    regular = f * prime(prime(g)) + damping * prime(g) - potential * g
    yield "(8)", transformed(omega / f, g), regular

    riccati = f * (r * prime(chi) - (k * r * chi) ** 2) + (omega / k) ** 2 * (1 - (y / r) ** 2) / f
    riccati += (f * (m + 2) * (1 - 2 * share) + (m + 2 * omega) * y) * chi
    riccati += 1 - 2 * (m + 2) * (m - 2 * omega) / G
    of_mode = omega * y / (r * f) - k**2 * r * chi
    yield "the Riccati equation of `growth`", transformed(of_mode, sp.Integer(1)), -(k**2) * riccati

    yield from across_the_horizon(damping, potential)


def across_the_horizon(damping: Expr, potential: Expr) -> Iterator[Identity]:
    """Check Lemma 10, for g = e^{Ωr*} φ where φ obeys (8). Here `g` stands for φ."""
    second = (potential * g - damping * prime(g)) / f
    tt, tr, rr, rz = (
        sp.factor(h.subs(g.diff(r), g.diff(r) + omega * g / f)) for h in perturbation(g)
    )
    # With v = t + r*, and ξ = X e^{Ωv} cos kz dr.
    shift, slope = rz / k, prime(f)
    regular = {
        "vv": tt - f * slope * shift,
        "vr": tr - tt / f + (omega + slope) * shift,
        "rr": rr - 2 * tr / f + tt / f**2 + 2 * prime(shift).subs(g.diff(r, 2), second),
        "sphere": 2 * r * f * shift,
    }
    # On the horizon f = 1 - r^-m is an analytic function of r, and (8) ties φ' to φ. What (8) leaves of
    # the two is f φ'', and its derivative gives φ'' in the same way. Each step takes one pole away.
    plain, value, first, bend, third = sp.symbols("F phi phi1 phi2 phi3")
    jets = [(g.diff(r, 3), third), (g.diff(r, 2), bend), (g.diff(r), first), (g, value)]
    equation = f * g.diff(r, 2) + damping * g.diff(r) - potential * g
    conditions = [row.subs(jets).subs(f, 0).subs(r, 1) for row in (equation, prime(equation))]
    on_horizon = sp.solve(conditions, [first, bend], dict=True)[0]
    for name, h in regular.items():
        numerator = sp.factor((h * f**2).subs(jets).subs(f, plain))
        numerator = numerator.subs([(plain, f), (first, g.diff(r)), (value, g)])
        for order, term in enumerate((numerator, prime(numerator))):
            left = term.subs(jets).subs(f, 0).subs(r, 1).subs(on_horizon)
            yield f"h_{name} has no pole of order {2 - order}", left + value, value

    # The converse. A regular h has the components below in the gauge of (6), once ξ has removed h_vz,
    # h_zz and the part on the sphere. Only the last takes a division by f.
    along, ingoing = sp.Function("h_rr")(r), [sp.Function(name)(r) for name in ("h_vv", "h_vr", "h_rz")]
    vv, vr, mixed = ingoing
    removed = -chi / f
    vv, vr = vv - f * slope * removed, vr + (omega + slope) * removed
    along, mixed = along + 2 * prime(removed), mixed - k * removed
    static = [vv, vr + vv / f, along + 2 * vr / f + vv / f**2, mixed]
    mode = sp.factor(master_function(static).subs(chi.diff(r), first).subs(f, plain))
    yield "g of a regular h has no pole", sp.cancel(mode * plain).subs(plain, 0) + value, value
