"""Find k_GL by finite differences, and print a table for `blackstring compare`.

The static ripple on the uniform string is the one bound state of

    (p ψ')' = w (k² + V) ψ,    w = r^(m+1),    p = w (1 - r^-m),    m = D - 4,

with V = -2m³(m + 2) / (r (2(m + 1) r^m - m - 2))². The grid is even in ln r.
"""

from math import exp, log, sqrt

OUTER_RADIUS = 20.0


def wavenumber(dim: int, cells: int) -> float:
    """Return k_GL, by bisection for the k² at which the solution gains a zero."""
    m, step = dim - 4, log(OUTER_RADIUS) / cells
    # p/r on the faces of the cells. It vanishes on the horizon, so no condition is needed there.
    flux = [(exp(m * face * step) - 1) / step**2 for face in range(cells + 1)]
    radii = [exp((cell + 0.5) * step) for cell in range(cells)]

    def has_zero(k_squared: float) -> bool:
        value, change = 1.0, 0.0
        for cell, r in enumerate(radii):
            potential = -2 * m**3 * (m + 2) / (r * (2 * (m + 1) * r**m - m - 2)) ** 2
            source = r ** (m + 2) * (k_squared + potential) * value
            change = (flux[cell] * change + source) / flux[cell + 1]
            value += change
            if value < 0:
                return True
        return False

    low, high = 0.0, float(dim)
    while high - low > 1e-13:
        middle = (low + high) / 2
        low, high = (middle, high) if has_zero(middle) else (low, middle)
    return sqrt(low)


print("D,N,k_c")
for dim in (5, 6):
    for cells in (100, 200, 400, 800):
        print(f"{dim},{cells},{wavenumber(dim, cells):.10f}")
