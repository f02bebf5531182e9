"""Numbers as users give them. Each is taken exactly, or refused with the name of its type."""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .errors import BadInput

Number = str | int | float | Decimal | Fraction

# No number that the library reads has more bits than this.
MOST_BITS = 14_000
# Up to here, a float that holds an integer prints as that integer.
LARGEST_WHOLE_FLOAT = 2**53


def _refusal(name: str, given: object, reason: str) -> TypeError:
    return TypeError(f"{name} is of the type {type(given).__name__}, {reason}")


def require_plain(name: str, given: object) -> None:
    """Refuse what numpy would strip in silence."""
    if any(getattr(given, unit, None) is not None for unit in ("unit", "units")):
        raise _refusal(name, given, "which has a unit; give plain numbers, in units of r0 or L")
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        raise _refusal(name, given, "and a masked value is no number; leave those out")


def _ratio(name: str, number: Any) -> Fraction:
    """Return the exact value of a number that is no Python float."""
    require_plain(name, number)
    if isinstance(number, Rational) and not isinstance(number, (bool, np.timedelta64)):
        return Fraction(int(number.numerator), int(number.denominator))
    # A ball of FLINT's and an interval of mpmath's would give only their midpoint.
    if hasattr(number, "rad") or hasattr(number, "_mpi_"):
        raise _refusal(name, number, 'which has a radius; give a string such as "7.17 +/- 0.01"')
    # mpmath, SymPy and gmpy2. A constant such as mpmath.pi is callable, and has no value of its own.
    if hasattr(number, "_mpf_") and not callable(number):
        sign, mantissa, exponent, _ = map(int, number._mpf_)
        is_finite = mantissa != 0 or number == 0 or exponent == 0 and float(number) == 0
        if not is_finite or mantissa != 0 and abs(exponent) > MOST_BITS:
            raise BadInput(f"{name} is a {type(number).__name__} that is not finite, or too long")
        return (-mantissa if sign else mantissa) * Fraction(2) ** (exponent if mantissa else 0)
    if isinstance(number, np.longdouble):
        if not np.isfinite(number):
            raise BadInput(f"{name} is a longdouble that is not finite")
        return Fraction(*number.as_integer_ratio())
    raise _refusal(name, number, "but must be a string or a real number")


def _digits(whole: int, exponent: int = 0) -> str:
    """Write an integer times a power of ten. Neither a context nor Python's limit on digits acts."""
    sign, digits, _ = Decimal(whole).as_tuple()
    return str(Decimal((sign, digits, exponent)))


def text(name: str, number: object, *, fractions: bool = False) -> str:
    """Return a decimal that equals `number` or, if `fractions` are allowed, one such as 1/3.

    A float stands for the shortest decimal that gives it, as Python prints it.
    """
    if isinstance(number, str):
        return str.__str__(number)
    if isinstance(number, Decimal):
        return Decimal.__str__(number)
    if isinstance(number, float):
        require_plain(name, number)
        return float.__repr__(number)
    if isinstance(number, (np.float16, np.float32)):
        return float.__repr__(float(np.format_float_scientific(number, unique=True)))
    above, below = _ratio(name, number).as_integer_ratio()
    if max(above.bit_length(), below.bit_length()) > MOST_BITS:
        raise BadInput(f"{name} is a {type(number).__name__} with too many digits")
    # As a decimal, 1/2 would be read as rounded to one digit.
    if fractions and isinstance(number, Rational) and below != 1:
        return f"{_digits(above)}/{_digits(below)}"
    if pow(10, below.bit_length(), below) == 0:
        places = next(places for places in range(MOST_BITS + 1) if pow(10, places, below) == 0)
        return _digits(above * 10**places // below, -places)
    raise BadInput(
        f"{name} is a {type(number).__name__} that no decimal equals; round it to the digits you need"
    )


def coordinates(name: str, given: object) -> NDArray[Any]:
    """Return an array of floats, if floats hold all of `given`, and otherwise one of texts."""
    require_plain(name, given)
    if isinstance(given, Sequence) and not isinstance(given, (str, bytes, bytearray)):
        if all(type(item) is float for item in given):
            return np.array(given, np.float64)
        parts = [_texts(name, coordinates(name, item)) for item in given]
        if len({part.shape for part in parts}) > 1:
            raise BadInput(f"the rows of {name} differ in length")
        return np.stack(parts)
    if not hasattr(given, "__array__"):
        return np.array(text(name, given, fractions=True), object)
    array = np.asarray(given)
    if array.dtype.kind not in "fiuUOT":
        raise TypeError(f"{name} holds the type {array.dtype.name}, but must hold real numbers")
    is_whole = array.dtype.kind in "iu" and (abs(array.astype(float)) < LARGEST_WHOLE_FLOAT).all()
    if is_whole or array.dtype.type is np.float64:
        return array.astype(np.float64, copy=False)
    return _texts(name, array)


def _texts(name: str, array: NDArray[Any]) -> NDArray[Any]:
    texts = [text(name, item, fractions=True) for item in array.flat]
    return np.array(texts, object).reshape(array.shape)
