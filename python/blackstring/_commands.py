"""One function a command. The manual's page on the commands says what each option means."""

import json
import math
from collections.abc import Sequence
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, cast

from . import _native
from ._branch import Branch, ComputedBranch, Request, SavedBranch
from ._inputs import (
    FAMILIES,
    CommandOptions,
    FilePath,
    circle_digits,
    family_name,
    is_circle,
    only,
    parsed,
    refuse_precision,
    resolved,
    runner,
    whole,
)
from ._numbers import Number, text
from ._results import Result
from ._saved import Certificate, Saved, Solution
from ._tables import Table, as_csv
from .errors import BadInput, DigitsNotReached

if TYPE_CHECKING:
    from typing_extensions import Unpack

Folders = FilePath | Branch | Sequence[FilePath | Branch]
COMPONENTS = ("g_tt", "g_11", "g_22", "radius")


def _saved(branch: Branch) -> SavedBranch:
    if not isinstance(branch, SavedBranch):
        raise BadInput("this branch has no folder; give it one with out=")
    return branch


def _path(source: FilePath | Branch) -> Path:
    return _saved(source)._path if isinstance(source, Branch) else resolved(source)


def _folders(given: Folders) -> list[Path]:
    return list(map(_path, [given] if isinstance(given, (str, PathLike, Branch)) else given))


def _solution(source: FilePath | Solution, command: str, options: CommandOptions) -> Solution:
    solution = _loaded(source, options)
    if not isinstance(solution, Solution):
        raise BadInput(f"{command} takes one solution, not a certificate or a folder")
    return solution


def _loaded(source: FilePath | Saved | Branch, options: CommandOptions) -> Saved | SavedBranch:
    if isinstance(source, (Saved, Branch)):
        return source if isinstance(source, Saved) else _saved(source)
    path = resolved(source)
    held = _native.load(runner(**options), path)
    circle = circle_digits(options)
    if held.kind() == "folder":
        return SavedBranch(held, path, circle)
    return Solution(held, circle) if held.kind() == "solution" else Certificate(held, circle)


def _result(found: str, options: CommandOptions, **more: object) -> Result:
    return Result(parsed(found, circle_digits(options)) | more)


def _joined(columns: str | Sequence[str] | None) -> str | None:
    return columns if columns is None or isinstance(columns, str) else ",".join(columns)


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


def _require_digits(held: float, options: CommandOptions) -> None:
    refuse_precision(options, "the file has its own")
    wanted = options.get("digits")
    if wanted is not None and whole("digits", wanted) > held:
        raise DigitsNotReached(f"the file holds {int(held)} of the {wanted} digits asked for")


def load(path: FilePath, *, units: str = "ratios") -> Solution | Certificate | Branch:
    """Read a solution, a certificate or the folder of a branch."""
    return cast("Solution | Certificate | Branch", _loaded(path, {"units": units}))


def threshold(dim: Number, **options: "Unpack[CommandOptions]") -> Result:
    """Compute `l_gl` and `k_gl`."""
    return _result(_native.threshold(runner(**options), whole("dim", dim)), options)


def growth(
    dim: Number,
    *,
    k: Number | None = None,
    length: Number | None = None,
    out: FilePath | None = None,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Compute the uniform string's `growth_rate` at `k` or `length`, or else its fastest mode."""
    wave = None if k is None and length is None else only(k=k, length=length)
    path = None if out is None else resolved(out)
    found, files = _native.growth(runner(**options), text("dim", dim), wave, path)
    return _result(found, options, **({} if out is None else {"files": _within(out, files)}))


def certify(
    dim: Number,
    *,
    k: Number | None = None,
    claim: Number | None = None,
    out: FilePath | None = None,
    **options: "Unpack[CommandOptions]",
) -> Certificate:
    """Prove bounds on `l_gl` and `k_gl`, or on the `growth_rate` at `k`.

    A false `claim` raises nothing: look at `claim.holds`. Give it as a string, which keeps its digits.
    """
    refuse_precision(options, "a proof chooses its own")
    out = _writable(out)
    wanted = options.get("digits")
    digits = 12 if wanted is None else whole("digits", wanted)
    wave = None if k is None else text("k", k)
    value = None if claim is None else text("claim", claim, fractions=True)
    held, verdict = _native.certify(runner(**options), whole("dim", dim), digits, wave, value)
    judged = None if verdict is None else Result(json.loads(verdict))
    found = Certificate(held, circle_digits(options), judged)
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
    entropy: Number | None = None,
    tension: Number | None = None,
    axis: Number | None = None,
    crossing: Number | None = None,
    family: str = "string",
    from_: FilePath | Solution | None = None,
    out: FilePath | None = None,
    **options: "Unpack[CommandOptions]",
) -> Solution:
    """Solve for one string, or for one hole. If several have the value, `crossing` counts them from 1."""
    values = {"mass": mass, "temperature": temperature, "entropy": entropy, "tension": tension}
    place = only(lam=lam, beta_c=beta_c, **values, axis=axis)
    number = None if crossing is None else whole("crossing", crossing)
    out = _writable(out)
    known = None if from_ is None else _held(_loaded(from_, options))
    held = _native.solve(
        runner(**options), family_name(family), whole("dim", dim), place, number, known
    )
    found = Solution(held, circle_digits(options))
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
    **options: "Unpack[CommandOptions]",
) -> Branch:
    """Walk along a branch: point by point as it is iterated, or at once into the folder `out`."""
    (name, end), family = only(to_lambda=to_lambda, to_axis=to_axis), family_name(family)
    if name != FAMILIES[family].end:
        raise BadInput('strings take to_lambda, and family="hole" takes to_axis')
    if out is None:
        return ComputedBranch(Request(family, whole("dim", dim), end, options))
    path = resolved(out)
    folder = _native.branch_folder(runner(**options), family, whole("dim", dim), end, path)
    return SavedBranch(folder, path, circle_digits(options))


def merger(
    dim: Number,
    *,
    family: str = "string",
    cross_check: bool = False,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Compute the merger point from one family, or from both."""
    found = _native.merger(runner(**options), family_name(family), whole("dim", dim), cross_check)
    return _result(found, options)


def phases(
    dim: Number,
    *,
    out: FilePath | None = None,
    branch: Folders = (),
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Find the holes at the `microcanonical` and the `canonical` transition."""
    path = None if out is None else resolved(out)
    found, files = _native.phases(runner(**options), whole("dim", dim), _folders(branch), path)
    return _result(found, options, **({} if out is None else {"files": _within(out, files)}))


def modes(
    file: FilePath | Solution | Branch,
    *,
    out: FilePath | None = None,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Find the `negative_modes` and `growth_rates` of a solution, or of a saved branch's `points`."""
    path = None if out is None else resolved(out)
    found, files = _native.modes(runner(**options), _held(_loaded(file, options)), path)
    return _result(found, options, **({} if out is None else {"files": _within(out, files)}))


def onset(
    dim: Number | None = None,
    *,
    order: Number = 2,
    out: FilePath | None = None,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Expand the branch about the uniform string, or draw the coefficients against D into `out`."""
    if dim is None and out is None:
        raise BadInput("give dim, out or both")
    own, highest = runner(**options), whole("order", order)
    path = None if out is None else resolved(out)
    found = "{}" if dim is None else _native.onset(own, text("dim", dim), highest)
    if out is None or path is None:
        return _result(found, options)
    return _result(found, options, files=_within(out, _native.plot_onset(own, highest, path)))


def critical_dimension(**options: "Unpack[CommandOptions]") -> Result:
    """Find the `microcanonical` and the `canonical` critical dimension."""
    return _result(_native.critical_dimension(runner(**options)), options)


def first_law(
    dim: Number,
    *,
    from_beta_c: Number,
    to_beta_c: Number,
    points: Number | None = None,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Test dM = T dS on an interval of β_c."""
    ends = [text("from_beta_c", from_beta_c), text("to_beta_c", to_beta_c)]
    count = None if points is None else whole("points", points)
    return _result(_native.first_law(runner(**options), whole("dim", dim), ends, count), options)


def verify(
    file: FilePath | Saved | Branch,
    *,
    cross_check: bool = False,
    **options: "Unpack[CommandOptions]",
) -> Solution | Certificate | Branch:
    """Hold a file to its claims, and return it. A solution has the checks that were measured."""
    loaded, own = _loaded(file, options), runner(**options)
    held = _held(loaded)
    _require_digits(held.digits(), options)
    shared = Result(json.loads(held.cross_check(own))) if cross_check else None
    verified, circle = held.verify(own), circle_digits(options)
    if isinstance(loaded, SavedBranch):
        return SavedBranch(held, loaded._path, circle)
    return Certificate(held, circle) if verified is None else Solution(verified, circle, shared)


def compare(
    table: FilePath | Table,
    dim: Number,
    *,
    family: str | None = None,
    columns: str | Sequence[str] | None = None,
    require_digits: Number | None = None,
    branch: Folders = (),
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Hold a file, a DataFrame or a mapping of columns against the solutions.

    A row that fails raises nothing: look at `passed` and at `rows`. A warning says how the table
    was read. The rows of a DataFrame or a mapping count as lines from 2, as they would in a file.
    """
    required = None if require_digits is None else whole("require_digits", require_digits)
    how = {"family": family, "columns": _joined(columns), "require_digits": required}
    source = resolved(table) if isinstance(table, (str, PathLike)) else as_csv(table)
    found = _native.compare(
        runner(**options), source, whole("dim", dim), {**how, "branch": _folders(branch)}
    )
    return _result(found, options)


def eval(
    file: FilePath | Solution,
    *,
    points: FilePath,
    columns: str | Sequence[str] | None = None,
    curvature: bool = False,
    components: bool = False,
    **options: "Unpack[CommandOptions]",
) -> dict[str, list[str] | list[Decimal]]:
    """Evaluate a solution at the points of a table. Return its two columns, and exact Decimals.

    A warning says how the table was read. `columns` names each column, and overrides the header.
    """
    solution = _solution(file, "eval", options)
    _require_digits(-math.log10(solution.metric_error), options)
    first, second = _native.read_table(runner(**options), solution._held, points, _joined(columns))
    point, units = (first[2], second[2]), (first[1], second[1])
    metric = solution._sample("metric", (3,), point, units, True, options)
    found = list(zip("ABC", *metric, strict=True))
    unit = " in L" if is_circle(options) else ""
    if curvature:
        scalar = solution._sample("kretschmann" + unit, (), point, units, True, options)
        found.append(("kretschmann", *scalar))
    if components:
        names = [order + name for order in ("", "d1_", "d2_") for name in COMPONENTS]
        numbers = solution._sample("components" + unit, (len(names),), point, units, True, options)
        found += zip(names, *numbers, strict=True)
    table: dict[str, list[str] | list[Decimal]] = {first[0]: first[2], second[0]: second[2]}
    for name, value, error in found:
        table |= {name: list(value), f"{name}_error": list(error)}
    return table


def horizon(
    file: FilePath | Solution, *, points: Number = 101, **options: "Unpack[CommandOptions]"
) -> Result:
    """Trace the horizon's invariant shape at `points`. A hole has its `pole` too."""
    refuse_precision(options, "the file has its own")
    held = _solution(file, "horizon", options)._held
    return _result(held.horizon(runner(**options), whole("points", points)), options)


def plot(
    source: FilePath | Branch,
    other: FilePath | Branch | None = None,
    *,
    out: FilePath,
    **options: "Unpack[CommandOptions]",
) -> list[Path]:
    """Draw a saved solution or branch, or strings and holes together, and return the files."""
    second = None if other is None else _path(other)
    return _within(out, _native.plot(runner(**options), _path(source), second, resolved(out)))
