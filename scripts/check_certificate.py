#!/usr/bin/env python3
"""Prove a certificate of L_GL or of a growth rate again, with Python's standard library alone.

Usage: check_certificate.py FILE. The exit status is 0 if its claim is proved, 1 if it is not, and
2 if the file is no certificate, or is past the limits on one. The theorems and lemmas are those
of docs/proof.md. All arithmetic is exact, but for error bounds, which are rounded up.
"""

import json
import re
import sys
from collections.abc import Iterator
from fractions import Fraction
from itertools import zip_longest
from math import ceil, comb, floor, isqrt, lcm
from typing import Any

# The coefficients of s⁰, s¹, ...
Polynomial = list[Fraction]
ONE: Polynomial = [Fraction(1)]
TWO = Fraction(2)
RATE_FORMAT = "blackstring-rate-certificate"
MOST_BYTES = 2**20


def total(*terms: tuple[Fraction | int, Polynomial]) -> Polynomial:
    """Return a linear combination."""
    scaled = ([weight * c for c in polynomial] for weight, polynomial in terms)
    return [sum(column, Fraction()) for column in zip_longest(*scaled, fillvalue=Fraction())]


def times(p: Polynomial, q: Polynomial) -> Polynomial:
    """Return a product."""
    return total(*((c, [Fraction()] * j + q) for j, c in enumerate(p)))


def up(x: Fraction) -> Fraction:
    """Round up to about 64 bits."""
    unit = TWO ** (x.numerator.bit_length() - x.denominator.bit_length() - 64)
    return ceil(x / unit) * unit


def exp_up(x: Fraction) -> Fraction:
    """Bound eˣ from above, by (1 - x/N)⁻ᴺ with N = 2⁴⁰."""
    if x > 10**6:
        raise ArithmeticError("an error bound is too large")
    bound = 1 / (1 - up(x) / 2**40)
    for _ in range(40):
        bound = up(bound * bound)
    return bound


def two_pi(bits: int) -> tuple[Fraction, Fraction]:
    """Enclose 2π by Machin's formula. Each floor, and each series' tail, is off by less than 1."""
    count, unit = bits // 4 + 1, 1 << bits
    units = sum(
        weight * (-1) ** j * (unit // ((2 * j + 1) * base ** (2 * j + 1)))
        for weight, base in ((32, 5), (-8, 239))
        for j in range(count)
    )
    return Fraction(units - 40 * (count + 1), unit), Fraction(units + 40 * (count + 1), unit)


class Threshold:
    """Equation (2), at a value of k²."""

    has_one_zero = True

    def __init__(self, m: int, k2: Fraction) -> None:
        self.m, self.k2, self.w = m, k2, 2 * m**3 * (m + 2)

    def depth(self, r: Fraction) -> Fraction:
        """Return -V."""
        return self.w / (r * (2 * (self.m + 1) * r**self.m - self.m - 2)) ** 2

    def is_past_the_well(self, r: Fraction) -> bool:
        """Test the condition on R in Theorem 2."""
        return self.k2 > self.depth(r)

    def bounds(self, start: Fraction, end: Fraction) -> tuple[Fraction, Fraction]:
        """Return a lower bound on A and an upper bound on |B| between two radii."""
        return self.m / end, max(self.k2, self.depth(start))

    def rounding(self, start: Fraction) -> tuple[Fraction, Fraction]:
        """Return bounds on the change of A and of B, from this radius on, by a rounded k²."""
        return Fraction(), Fraction()

    def polynomials(self, r: Polynomial, x: Polynomial) -> list[Polynomial]:
        """Return Δ, Δf, ΔA and -ΔB, where Δ is positive and rises."""
        m = self.m
        q = total((2 * (m + 1), x), (-m - 2, ONE))
        rq2 = times(r, times(q, q))
        delta = times(x, times(r, rq2))
        second = total((1, delta), (-1, times(r, rq2)))
        first = times(total((m + 1, x), (-1, ONE)), rq2)
        return [delta, second, first, total((-self.k2, delta), (self.w, x))]


class Rate:
    """Equation (8), at Ω and at a k² that is off by this `share`. See `Threshold` for the methods."""

    has_one_zero = False

    def __init__(self, m: int, k2: Fraction, share: Fraction, omega: Fraction) -> None:
        self.m, self.k2, self.share, self.omega, self.c = m, k2, share, omega, 2 * m * (m + 2)

    def g(self, r: Fraction) -> Fraction:
        return 2 * self.k2 * r ** (self.m + 2) + self.m * (self.m + 1)

    def is_past_the_well(self, r: Fraction) -> bool:
        return self.omega**2 + self.k2 * (1 - self.c / self.g(r)) > 8 * self.k2 * self.share

    def rounding(self, start: Fraction) -> tuple[Fraction, Fraction]:
        of_damping = (self.m + 2) * self.share / start  # Lemma 9
        return of_damping, 8 * self.k2 * self.share + self.omega * of_damping

    def bounds(self, start: Fraction, end: Fraction) -> tuple[Fraction, Fraction]:
        m = self.m
        t = 1 - m * (m + 1) / self.g(end)
        least = m + 1 - start**-m - 2 * (m + 2) * t * (1 - end**-m)
        potential = (
            self.k2 * max(Fraction(1), self.c / self.g(start)) + self.omega * (m + 3) / start
        )
        return min(least / start, least / end) + 2 * self.omega, potential

    def polynomials(self, r: Polynomial, x: Polynomial) -> list[Polynomial]:
        m, rx = self.m, times(r, x)
        tg = total((2 * self.k2, times(r, rx)))
        g = total((1, tg), (m * (m + 1), ONE))
        delta, slope = times(rx, g), total((m + 1, g), (-2 * (m + 2), tg))
        first = total((m, g), (1, times(total((1, x), (-1, ONE)), slope)), (2 * self.omega, delta))
        last = total((-self.k2, delta), (self.k2 * self.c, rx), (self.omega, times(x, slope)))
        return [delta, total((1, delta), (-1, times(r, g))), first, last]


Equation = Threshold | Rate


def taylor(
    equation: Equation, r: Fraction, h: Fraction, c: list[int], terms: int
) -> tuple[list[int], Fraction]:
    """Extend the first coefficients `c` of P(s), and bound |f P'' + A P' - B P| on the step."""
    m = equation.m
    x = [comb(m, j) * r ** (m - j) * h**j for j in range(m + 1)]
    delta, second, first, last = equation.polynomials([r, h], x)
    parts = [total((h**-2, second)), [Fraction(), *total((1 / h, first))], [Fraction()] * 2 + last]
    scale = lcm(*(entry.denominator for part in parts for entry in part))
    rows = list(
        zip_longest(*([int(entry * scale) for entry in part] for part in parts), fillvalue=0)
    )
    # Entry n is the coefficient of sⁿ⁻², in scale·Δ times the defect.
    residual, lag = [0] * (terms + len(rows)), int(r == 1)
    for n in range(terms):
        image = [n * (n - 1) * two + n * one + zero for two, one, zero in rows]
        if n >= len(c):
            c.append(-residual[n + lag] // image[lag])
        for j, weight in enumerate(image):
            residual[n + j] += weight * c[n]
    return c, up(Fraction(sum(map(abs, residual)), scale) / delta[0])


def side(equation: Equation, steps: list[dict[str, int]]) -> str:
    """Integrate from the horizon until a sign test puts the parameter below or above the truth."""
    r, has_no_zero = Fraction(1), True
    value, slope, value_error, slope_error = Fraction(1), Fraction(), Fraction(), Fraction()
    if equation.is_past_the_well(r):
        return "above"
    for step in steps:
        h, unit = TWO ** step["log2_length"], TWO ** -step["bits"]
        given = [floor(value / unit), floor(slope * h / unit)][: 1 if r == 1 else 2]
        c, defect = taylor(equation, r, h, given, step["terms"])
        damping, potential = equation.bounds(r, r + h)
        of_damping, of_potential = equation.rounding(r)
        damping, potential = damping - of_damping, potential + of_potential
        defect += sum((of_damping * n / h + of_potential) * abs(term) for n, term in enumerate(c))
        value_error += abs(value - c[0] * unit)
        if r == 1:  # Lemma 7
            if damping <= 0 or value_error:
                return "open"
            slope_error = defect * unit / damping * exp_up(potential * h / damping)
            value_error = h * slope_error
        else:  # Lemma 8, which holds for any larger κ too
            f = 1 - r**-equation.m
            kappa = Fraction(isqrt(ceil(potential / f * 4**200)) + 1, 2**200)
            jump = max(value_error, (slope_error + abs(slope - c[1] * unit / h)) / kappa)
            growth = exp_up((kappa + max(-damping, Fraction()) / f) * h)
            value_error = up((jump + h * defect * unit / (kappa * f)) * growth)
            slope_error = kappa * value_error
        value, slope = sum(c) * unit, sum(n * term for n, term in enumerate(c)) * unit / h
        if value < -value_error:
            return "below"
        is_positive = (c[0] - sum(map(abs, c[1:]))) * unit > value_error
        cannot_dip = equation.has_one_zero or is_positive or equation.is_past_the_well(r)
        has_no_zero = has_no_zero and cannot_dip and value > value_error
        r += h
        if has_no_zero and slope > slope_error and equation.is_past_the_well(r):
            return "above"
    return "open"


def fields(mapping: Any, *keys: str) -> list[Any]:
    """Return the values of an object that has these keys and no others."""
    if not isinstance(mapping, dict) or mapping.keys() != set(keys):
        raise ValueError(f"expected an object with the keys {', '.join(keys)}")
    return [mapping[key] for key in keys]


def whole(number: Any, least: int, most: int) -> int:
    """Return an integer within its limits."""
    if type(number) is not int or not least <= number <= most:
        raise ValueError(f"expected a whole number from {least} to {most}")
    return number


def decimal(text: Any) -> Fraction:
    """Read a positive decimal exactly."""
    is_decimal = isinstance(text, str) and re.fullmatch(r"[0-9]+(\.[0-9]+)?", text)
    if not (is_decimal and len(text) <= 10_100 and Fraction(text)):
        raise ValueError("expected a positive decimal in quotes, of at most 10,100 characters")
    return Fraction(text)


def steps_of(hints: Any, is_rate: bool) -> list[dict[str, int]]:
    """Return the steps, if they are within their limits and each starts at a multiple of its length."""
    (steps,), r = fields(hints, "steps"), Fraction(1)
    most_steps, longest = (1000, 80) if is_rate else (100, 12)
    if not isinstance(steps, list) or not 1 <= len(steps) <= most_steps:
        raise ValueError(f"expected a list of 1 to {most_steps} steps")
    for step in steps:
        length, terms, bits = fields(step, "log2_length", "terms", "bits")
        h = TWO ** whole(length, -12, longest)
        whole(terms, 2, 20_000), whole(bits, 0, 36_000)
        if r % h or r / h >= 2**32:
            raise ValueError("a step does not start at a multiple of its length")
        r += h
    return steps


def once(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Refuse a key that is given twice."""
    if len(dict(pairs)) < len(pairs):
        raise ValueError("a key is given twice")
    return dict(pairs)


def wave(name: str, value: Fraction, bits: int) -> tuple[Fraction, Fraction]:
    """Return k², and a bound on its relative error. That of a length is rounded to about `bits`."""
    if not Fraction(1, 10**20) <= value or name == "length" and value > 10**20:
        raise ValueError(f"{name} is past its limits")
    if name == "k":
        return value**2, Fraction()
    least, most = (end / value for end in two_pi(bits + 20))
    unit = TWO ** (2 * (least.numerator.bit_length() - least.denominator.bit_length()) - bits)
    k2 = floor(least**2 / unit) * unit
    return k2, up(most**2 / k2 - 1)


def claims(file: Any, step_bits: int) -> Iterator[tuple[Equation, str]]:
    """List the equations to integrate, and the side that each must be on."""
    is_rate = file["format"] == RATE_FORMAT
    version = whole(file["version"], 1, 2 if is_rate else 1)
    keys = ("k" if version == 1 else "length", "growth_rate") if is_rate else ("k_gl", "l_gl")
    kind, _, dim, one, other, _ = fields(file, "format", "version", "dim", *keys, "hints")
    if not (is_rate or kind == "blackstring-certificate"):
        raise ValueError("its format is another")
    m = whole(dim, 5, 100) - 4
    if is_rate:
        k2, share = wave(keys[0], decimal(one), 64 + step_bits)
        if other is None:
            yield Rate(m, k2, share, Fraction()), "above"
            return
        lower, upper = map(decimal, fields(other, "lower", "upper"))
        yield Rate(m, k2, share, lower), "below"
        yield Rate(m, k2, share, upper), "above"
        return
    lower, upper = map(decimal, fields(other, "lower", "upper"))
    k_lower, k_upper = map(decimal, fields(one, "lower", "upper"))
    bits = 100 + 4 * max(map(len, [*one.values(), *other.values()]))
    least, most = two_pi(bits)
    # Rounded towards k_GL, to keep the numbers short.
    yield Threshold(m, Fraction(ceil(max(k_lower, most / upper) ** 2 * 2**bits), 2**bits)), "below"
    yield (
        Threshold(m, Fraction(floor(min(k_upper, least / lower) ** 2 * 2**bits), 2**bits)),
        "above",
    )


def main(paths: list[str]) -> int:
    """Check one file."""
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(0)
    try:
        if len(paths) != 1:
            raise ValueError("give one file")
        with open(paths[0], "rb") as source:
            text = source.read(MOST_BYTES + 1)
        if len(text) > MOST_BYTES:
            raise ValueError(f"it has more than {MOST_BYTES} bytes")
        # -0 is no whole number to the other checker.
        file = json.loads(
            text.decode(), object_pairs_hook=once, parse_int=lambda n: n if n == "-0" else int(n)
        )
        steps = steps_of(file["hints"], file["format"] == RATE_FORMAT)
        tests = list(claims(file, max(step["bits"] for step in steps)))
    except (OSError, ValueError, KeyError, TypeError, RecursionError) as cause:
        print(f"not a certificate: {cause}", file=sys.stderr)
        return 2
    try:
        is_proved = all(side(equation, steps) == wanted for equation, wanted in tests)
    except ArithmeticError:
        is_proved = False
    del file["hints"]
    print("proved:" if is_proved else "NOT proved:", json.dumps(file, indent=2))
    return int(not is_proved)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
