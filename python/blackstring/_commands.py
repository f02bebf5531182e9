"""One function a command. The manual's page on the commands says what each option means."""

import json
import math
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, cast

from . import _native
from ._branch import Branch, ComputedBranch, Request, SavedBranch
from ._inputs import FilePath, Options, is_hole, only, refuse_precision, resolved, runner, whole
from ._numbers import Number, text
from ._results import Result
from ._saved import Certificate, Saved, Solution
from .errors import BadInput, DigitsNotReached

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _loaded(source: FilePath | Saved | Branch, options: Options) -> Saved | SavedBranch:
    if isinstance(source, (Saved, SavedBranch)):
        return source
    if isinstance(source, Branch):
        raise BadInput("this branch has no folder; give it one with out=")
    path = resolved(source)
    held = _native.load(runner(**options), path)
    if held.kind() == "folder":
        return SavedBranch(held, path)
    return Certificate(held) if held.kind() == "certificate" else Solution(held)


def _held(source: Saved | SavedBranch) -> _native.Held:
    return source._held if isinstance(source, Saved) else source._folder


def _writable(out: FilePath | None) -> Path | None:
    path = None if out is None else resolved(out)
    if path is not None:
        _native.require_writable(path)
    return path


def _within(out: FilePath, files: list[Path]) -> list[Path]:
    """Name the files by the caller's own path."""
    return [Path(out, file.name) for file in files]


def _require_digits(held: float, options: Options) -> None:
    refuse_precision(options, "the file has its own")
    wanted = options.get("digits")
    if wanted is not None and whole("digits", wanted) > held:
        raise DigitsNotReached(f"the file holds {int(held)} of the {wanted} digits asked for")


def load(path: FilePath) -> Solution | Certificate | Branch:
    """Read a solution, a certificate or the folder of a branch."""
    return cast("Solution | Certificate | Branch", _loaded(path, {}))


def threshold(dim: Number, **options: "Unpack[Options]") -> Result:
    """Compute `l_gl` and `k_gl`."""
    return Result(json.loads(_native.threshold(runner(**options), whole("dim", dim))))


def certify(
    dim: Number, *, out: FilePath | None = None, **options: "Unpack[Options]"
) -> Certificate:
    """Prove bounds on `l_gl` and `k_gl`."""
    refuse_precision(options, "a proof chooses its own")
    out = _writable(out)
    wanted = options.get("digits")
    digits = 12 if wanted is None else whole("digits", wanted)
    found = Certificate(_native.certify(runner(**options), whole("dim", dim), digits))
    if out is not None:
        found.save(out)
    return found


def solve(
    dim: Number,
    *,
    lam: Number | None = None,
    beta_c: Number | None = None,
    mass: Number | None = None,
    temperature: Number | None = None,
    axis: Number | None = None,
    family: str = "string",
    from_: FilePath | Solution | None = None,
    out: FilePath | None = None,
    **options: "Unpack[Options]",
) -> Solution:
    """Solve for one string, or for one hole by its `axis` or its `mass`."""
    place = only(lam=lam, beta_c=beta_c, mass=mass, temperature=temperature, axis=axis)
    out = _writable(out)
    known = None if from_ is None else _held(_loaded(from_, options))
    held = _native.solve(runner(**options), is_hole(family), whole("dim", dim), *place, known)
    found = Solution(held)
    if out is not None:
        found.save(out)
    return found


def branch(
    dim: Number,
    *,
    to_lambda: Number | None = None,
    to_axis: Number | None = None,
    family: str = "string",
    out: FilePath | None = None,
    **options: "Unpack[Options]",
) -> Branch:
    """Walk along a branch: point by point as it is iterated, or at once into the folder `out`."""
    (name, end), holes = only(to_lambda=to_lambda, to_axis=to_axis), is_hole(family)
    if holes != (name == "to_axis"):
        raise BadInput('strings take to_lambda, and family="hole" takes to_axis')
    if out is None:
        return ComputedBranch(Request(holes, whole("dim", dim), end, options))
    path = resolved(out)
    folder = _native.branch_folder(runner(**options), holes, whole("dim", dim), end, path)
    return SavedBranch(folder, path)


def merger(
    dim: Number, *, family: str = "string", cross_check: bool = False, **options: "Unpack[Options]"
) -> Result:
    """Compute the merger point from one family, or from both."""
    found = _native.merger(runner(**options), is_hole(family), whole("dim", dim), cross_check)
    return Result(json.loads(found))


def phases(dim: Number, *, out: FilePath | None = None, **options: "Unpack[Options]") -> Result:
    """Find the holes at the `microcanonical` and the `canonical` transition."""
    path = None if out is None else resolved(out)
    found, files = _native.phases(runner(**options), whole("dim", dim), path)
    return Result(json.loads(found) | ({} if out is None else {"files": _within(out, files)}))


def onset(
    dim: Number | None = None,
    *,
    order: Number = 2,
    out: FilePath | None = None,
    **options: "Unpack[Options]",
) -> Result:
    """Expand the branch about the uniform string, or draw the coefficients against D into `out`."""
    if dim is None and out is None:
        raise BadInput("give dim, out or both")
    own, highest = runner(**options), whole("order", order)
    path = None if out is None else resolved(out)
    found = {} if dim is None else json.loads(_native.onset(own, text("dim", dim), highest))
    if out is not None and path is not None:
        found["files"] = _within(out, _native.plot_onset(own, highest, path))
    return Result(found)


def critical_dimension(**options: "Unpack[Options]") -> Result:
    """Find the `microcanonical` and the `canonical` critical dimension."""
    return Result(json.loads(_native.critical_dimension(runner(**options))))


def first_law(
    dim: Number,
    *,
    from_beta_c: Number,
    to_beta_c: Number,
    points: Number | None = None,
    **options: "Unpack[Options]",
) -> Result:
    """Test dM = T dS on an interval of β_c."""
    ends = [text("from_beta_c", from_beta_c), text("to_beta_c", to_beta_c)]
    count = None if points is None else whole("points", points)
    return Result(json.loads(_native.first_law(runner(**options), whole("dim", dim), ends, count)))


def verify(
    file: FilePath | Saved | Branch, *, cross_check: bool = False, **options: "Unpack[Options]"
) -> Solution | Certificate | Branch:
    """Hold a file to its claims, and return it. A solution has the checks that were measured."""
    loaded, own = _loaded(file, options), runner(**options)
    held = _held(loaded)
    _require_digits(held.digits(), options)
    shared = Result(json.loads(held.cross_check(own))) if cross_check else None
    verified = held.verify(own)
    if isinstance(loaded, SavedBranch):
        return SavedBranch(held, loaded._path)
    return Certificate(held) if verified is None else Solution(verified, shared)


def eval(
    file: FilePath | Solution,
    *,
    points: FilePath,
    columns: str | Sequence[str] | None = None,
    curvature: bool = False,
    **options: "Unpack[Options]",
) -> dict[str, list[str] | list[Decimal]]:
    """Evaluate a solution at the points of a table. Return its two columns, and exact Decimals.

    A warning says how the table was read. `columns` names each column, and overrides the header.
    """
    solution = _loaded(file, options)
    if not isinstance(solution, Solution):
        raise BadInput("eval takes one solution, not a certificate or a folder")
    _require_digits(-math.log10(solution.metric_error), options)
    names = columns if columns is None or isinstance(columns, str) else ",".join(columns)
    first, second = _native.read_table(runner(**options), solution._held, points, names)
    units = first[1], second[1]
    metric = solution.metric(first[2], second[2], units=units, exact=True, **options)
    found = list(zip("ABC", *metric, strict=True))
    if curvature:
        scalar = solution.kretschmann(first[2], second[2], units=units, exact=True, **options)
        found.append(("kretschmann", *scalar))
    table: dict[str, list[str] | list[Decimal]] = {first[0]: first[2], second[0]: second[2]}
    for name, value, error in found:
        table |= {name: list(value), f"{name}_error": list(error)}
    return table


def plot(source: FilePath, *, out: FilePath, **options: "Unpack[Options]") -> list[Path]:
    """Draw the figures of a saved solution or branch, and return their files."""
    return _within(out, _native.plot(runner(**options), resolved(source), resolved(out)))
