"""Solutions and certificates."""

import json
import math
from decimal import Decimal
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._inputs import FilePath, Options, in_units, runner
from ._numbers import coordinates
from ._results import Enclosure, Estimate, Result, converted
from .errors import BadInput, Error, OutOfMemory

if TYPE_CHECKING:
    from typing_extensions import Unpack

Coordinate = ArrayLike | Decimal | list[Decimal]
Units = tuple[str, str]

# The memory of a point, and of a value with its bound: as floats, and as texts and Decimals.
POINT_BYTES = {False: 200, True: 450}
VALUE_BYTES = {False: 32, True: 600}


class Bounded(NamedTuple):
    """Values, and a bound on the error of each: floats, or Decimals where `exact` was asked for."""

    value: NDArray[Any]
    error: NDArray[Any]


class Saved(Result):
    """What has a file, the same as the command line's."""

    dim: int

    def __init__(self, held: _native.Held, circle: int | None = None) -> None:
        keys, table = held.summary(in_units(circle))
        super().__init__(json.loads(keys), table)
        self._held, self._circle = held, circle

    def save(self, path: FilePath) -> None:
        """Write the file atomically."""
        self._held.save(runner(), path)


def unpickled(
    kind: str, text: str, circle: int | None = None, verdict: Result | None = None
) -> Saved:
    """Read what `__reduce__` gave. The `verdict` is that of a claim or of a cross-check."""
    held = _native.from_json(runner(), text)
    return (Solution if held.kind() == "solution" else Certificate)(held, circle, verdict)


class Certificate(Saved):
    """Proved bounds on L_GL and k_GL, or on the growth rate at one k."""

    l_gl: Enclosure
    k_gl: Enclosure
    # Of a rate. A stable string has no `growth_rate`.
    stable: bool
    growth_rate: Enclosure

    def __init__(
        self, held: _native.Held, circle: int | None = None, claim: Result | None = None
    ) -> None:
        super().__init__(held, circle)
        if claim is not None:
            self._items["claim"] = claim

    def __reduce__(self) -> tuple[Any, ...]:
        text = self._held.to_json(runner())
        return unpickled, (self._held.kind(), text, self._circle, self.get("claim"))


class Solution(Saved):
    """A black string or a localized black hole.

    Its methods take r and z for a string, and x and y for a hole, and broadcast them. Each of the
    two `units` is "r0", "L" or, for r and x, "inverse". A coordinate may be a string like "1/3".
    """

    mass: Estimate
    tension: Estimate
    temperature: Estimate
    entropy: Estimate
    r_max: Estimate
    horizon_length: Estimate
    # Of a string.
    lam: Estimate
    beta_c: Estimate
    r_min: Estimate
    # Of a hole.
    axis_length: Estimate

    def __init__(
        self, held: _native.Held, circle: int | None = None, cross_check: Result | None = None
    ) -> None:
        super().__init__(held, circle)
        if cross_check is not None:
            self._items["cross_check"] = cross_check

    @property
    def length(self) -> Estimate:
        """L, the length of the circle, in units of r0."""
        length: Estimate = converted(json.loads(self._held.length(runner())))
        return length

    @property
    def family(self) -> str:
        """Either "string" or "hole"."""
        return self._held.family()

    @property
    def metric_error(self) -> Decimal:
        """A bound on the error of A, B and C at any point, before they are rounded."""
        return Decimal(self._held.metric_error())

    def _sample(
        self,
        what: str,
        shape: tuple[int, ...],
        point: tuple[Coordinate, Coordinate],
        units: Units,
        exact: bool,
        options: Options,
    ) -> Bounded:
        work, names = runner(options), "xy" if self.family == "hole" else "rz"
        try:
            arrays = np.broadcast_arrays(*map(coordinates, names, point))
            has_texts = any(part.dtype == object for part in arrays)
            each = POINT_BYTES[has_texts] + VALUE_BYTES[bool(exact)] * math.prod(shape)
            work.require_memory(min(each * arrays[0].size, 2**63))
            columns = [list(part.flat) if part.dtype == object else part.ravel() for part in arrays]
            found = _native.sample(work, self._held, what, columns, units, exact)
            if isinstance(found, list):
                flat = np.fromiter((Decimal(text) for text in found), object, len(found))
            else:
                flat = found
        except Error:
            raise
        except MemoryError as cause:
            raise OutOfMemory(f"the points do not fit into memory: {cause}") from None
        except ValueError as cause:
            raise BadInput(str(cause)) from None
        # The axes of the functions go first, so that they can be unpacked.
        own = range(arrays[0].ndim, arrays[0].ndim + len(shape))
        whole = np.moveaxis(flat.reshape(*arrays[0].shape, *shape, 2), own, range(len(shape)))
        return Bounded(whole[..., 0], whole[..., 1])

    def metric(
        self,
        r: Coordinate,
        z: Coordinate,
        *,
        units: Units = ("r0", "r0"),
        exact: bool = False,
        **options: "Unpack[Options]",
    ) -> Bounded:
        """Return A, B and C along the first axis, with bounds."""
        return self._sample("metric", (3,), (r, z), units, exact, options)

    def evaluate(
        self, r: Coordinate, z: Coordinate, *, units: Units = ("r0", "r0")
    ) -> tuple[NDArray[np.float64], NDArray[np.float64], NDArray[np.float64]]:
        """Return A, B and C as floats. `metric` gives their bounds too."""
        value = self.metric(r, z, units=units).value
        return value[0, ...], value[1, ...], value[2, ...]

    def derivatives(
        self,
        r: Coordinate,
        z: Coordinate,
        *,
        units: Units = ("r0", "r0"),
        exact: bool = False,
        **options: "Unpack[Options]",
    ) -> Bounded:
        """Return the first derivatives in units of 1/r0: entry [1, 0] is that of A in z."""
        return self._sample("derivatives", (2, 3), (r, z), units, exact, options)

    def components(
        self,
        r: Coordinate,
        z: Coordinate,
        *,
        units: Units = ("r0", "r0"),
        exact: bool = False,
        **options: "Unpack[Options]",
    ) -> Bounded:
        """Return g_tt, g_11, g_22 and the areal radius as entry [0], in units of r0.

        Entries [1] and [2] are their derivatives in the two coordinates. What is infinite is NaN.
        """
        return self._sample("components", (3, 4), (r, z), units, exact, options)

    def kretschmann(
        self,
        r: Coordinate,
        z: Coordinate,
        *,
        units: Units = ("r0", "r0"),
        exact: bool = False,
        **options: "Unpack[Options]",
    ) -> Bounded:
        """Return Kretschmann's scalar, in units of 1/r0⁴."""
        return self._sample("kretschmann", (), (r, z), units, exact, options)

    def mode(
        self,
        mode: str,
        r: Coordinate,
        z: Coordinate,
        *,
        units: Units = ("r0", "r0"),
        exact: bool = False,
        **options: "Unpack[Options]",
    ) -> Bounded:
        """Return h_tt, h_t1, h_t2, h_11, h_12, h_22 and h_sphere of a mode such as "growing:1".

        They are in units of r0, and what may be infinite is NaN. Each call finds the mode anew.
        """
        if ":" not in mode:
            raise BadInput(f'the mode is "{mode}", but must be growing:N or negative:N')
        return self._sample(mode, (7,), (r, z), units, exact, options)

    def __reduce__(self) -> tuple[Any, ...]:
        text = self._held.to_json(runner())
        return unpickled, (self.family, text, self._circle, self.get("cross_check"))

    def __repr__(self) -> str:
        head = f"black {self.family} in D = {self.dim}, {self.scheme} scheme, {self.precision}"
        hidden = ("dim", "family", "krylov", "scheme", "precision", "target", "slopes")
        return "\n".join([head, *self._lines((*hidden, "field_error"))])
