"""One function a command. The manual's page on the commands says what each option means."""

import json
from collections.abc import Sequence
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast, overload

from . import _native
from ._branch import Branch, ComputedBranch, Request, SavedBranch
from ._inputs import (
    CommandOptions,
    FilePath,
    Numbers,
    circle_digits,
    is_list,
    listed,
    only,
    resolved,
    runner,
    whole,
)
from ._numbers import Number, text
from ._results import Result
from ._saved import Certificate, Saved, Solution
from ._tables import Table, as_csv, joined
from .errors import BadInput

if TYPE_CHECKING:
    from typing_extensions import Unpack

Folders = FilePath | Branch | Sequence[FilePath | Branch]
Columns = dict[str, list[str] | list[Decimal]]
PLACES = ("lam", "beta_c", "mass", "temperature", "entropy", "tension", "axis")


def _saved(branch: Branch) -> SavedBranch:
    if not isinstance(branch, SavedBranch):
        raise BadInput("this branch has no folder; give it one with out=")
    return branch


def _path(source: FilePath | Branch) -> Path:
    return _saved(source)._path if isinstance(source, Branch) else resolved(source)


def _folders(given: Folders) -> list[Path]:
    return list(map(_path, [given] if isinstance(given, (str, PathLike, Branch)) else given))


def _held(source: FilePath | Saved | Branch, options: CommandOptions) -> _native.Held:
    if isinstance(source, Saved):
        return source._held
    if isinstance(source, Branch):
        return _saved(source)._folder
    return _native.load(runner(options), resolved(source))


def _result(found: str | tuple[str, str | None], out: FilePath | None = None) -> Result:
    """Read the JSON and any CSV of a command, and name its files by the caller's own path."""
    found, table = (found, None) if isinstance(found, str) else found
    keys = json.loads(found)
    if out is not None:
        keys["files"] = [Path(out, Path(file).name) for file in keys["files"]]
    return Result(keys, table)


def _tabulated(
    command: str, dim: Numbers, own: _native.Runner, out: FilePath | None = None, **given: object
) -> Result:
    """Run a command that takes lists."""
    given = {"named": None, "number": None, "claim": None, **given}
    return _result(_native.tabulate(own, command, listed("dim", dim), given, None), out)


def _columns(found: list[tuple[str, list[str], list[str]]]) -> Columns:
    table: Columns = {}
    for name, values, errors in found:
        table[name] = [Decimal(value) for value in values] if errors else values
        if errors:
            table[f"{name}_error"] = [Decimal(error) for error in errors]
    return table


def _count(name: str, number: Number | None) -> int | None:
    return None if number is None else whole(name, number)


def _verdict(found: str) -> Result | None:
    return None if found == "null" else _result(found)


def load(path: FilePath, *, units: str = "ratios") -> Solution | Certificate | Branch:
    """Read a solution, a certificate or the folder of a branch."""
    path, circle = resolved(path), circle_digits({"units": units})
    held = _held(path, {"units": units})
    if held.kind() == "folder":
        return SavedBranch(held, path, circle)
    return Solution(held, circle) if held.kind() == "solution" else Certificate(held, circle)


def threshold(dim: Numbers, *, round: bool = False, **options: "Unpack[CommandOptions]") -> Result:
    """Compute `l_gl` and `k_gl`."""
    return _tabulated("threshold", dim, runner(options, round=round))


@overload
def growth(
    dim: Number,
    *,
    points: FilePath,
    k: Number | None = None,
    length: Number | None = None,
    columns: str | Sequence[str] | None = None,
    **options: "Unpack[CommandOptions]",
) -> Columns: ...
@overload
def growth(
    dim: Numbers,
    *,
    k: Numbers | None = None,
    length: Numbers | None = None,
    out: FilePath | None = None,
    round: bool = False,
    **options: "Unpack[CommandOptions]",
) -> Result: ...
def growth(
    dim: Numbers,
    *,
    k: Numbers | None = None,
    length: Numbers | None = None,
    points: FilePath | None = None,
    columns: str | Sequence[str] | None = None,
    out: FilePath | None = None,
    round: bool = False,
    **options: "Unpack[CommandOptions]",
) -> Result | Columns:
    """Compute the uniform string's `growth_rate` at `k` or `length`, or else its fastest mode.

    With a table of `points`, return the string and its mode there, in columns as `eval` does.
    """
    wave = None if k is None and length is None else only(k=k, length=length)
    own = runner(options, out=out, round=round)
    if points is None:
        return _tabulated("growth", dim, own, out, named=wave)
    dims, names = listed("dim", dim), joined(columns)
    return _columns(_native.initial_data(own, dims, wave, resolved(points), names))


@overload
def certify(
    dim: Number,
    *,
    k: Number | None = None,
    length: Number | None = None,
    claim: Number | None = None,
    require_digits: Number | None = None,
    out: FilePath | None = None,
    **options: "Unpack[CommandOptions]",
) -> Certificate: ...
@overload
def certify(dim: Numbers, **arguments: Any) -> Result: ...
def certify(
    dim: Numbers,
    *,
    k: Numbers | None = None,
    length: Numbers | None = None,
    claim: Number | None = None,
    require_digits: Number | None = None,
    out: FilePath | None = None,
    **options: Any,
) -> Result:
    """Prove bounds on `l_gl` and `k_gl`, or on the `growth_rate` at `k` or `length`.

    A false `claim` raises nothing: look at `claim.holds`. Give it as a string, which keeps its digits.
    """
    common = cast(CommandOptions, options)
    given = {
        "named": None if k is None and length is None else only(k=k, length=length),
        "number": _count("require_digits", require_digits),
        "claim": None if claim is None else text("claim", claim, fractions=True),
    }
    if any(map(is_list, (dim, k, length))):
        return _tabulated("certify", dim, runner(common, out=out), out, **given)
    held, verdict = _native.certify(runner(common, out=out), whole("dim", listed("dim", dim)), given)
    return Certificate(held, circle_digits(common), _verdict(verdict))


@overload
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
) -> Solution: ...
@overload
def solve(dim: Numbers, **arguments: Any) -> Result: ...
def solve(
    dim: Numbers,
    *,
    crossing: Number | None = None,
    family: str = "string",
    from_: FilePath | Solution | None = None,
    out: FilePath | None = None,
    round: bool = False,
    **options: Any,
) -> Result:
    """Solve for one string, or for one hole. If several have the value, `crossing` counts them from 1.

    With a sequence, or with `round`, it gives the numbers of the solutions and not their metrics.
    """
    places = {name: options.pop(name, None) for name in PLACES}
    (name, value), common = only(**places), cast(CommandOptions, options)
    place, number = ("lambda" if name == "lam" else name, value), _count("crossing", crossing)
    own = runner(common, family=family, out=out, round=round)
    known = None if from_ is None else _held(from_, common)
    if round or any(map(is_list, (dim, *places.values()))):
        given = {"named": place, "number": number, "claim": None}
        return _result(_native.tabulate(own, "solve", listed("dim", dim), given, known))
    held = _native.solve(own, whole("dim", listed("dim", dim)), place, number, known)
    return Solution(held, circle_digits(common))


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
    name, end = only(to_lambda=to_lambda, to_axis=to_axis)
    if (name == "to_axis") != (family == "hole"):
        raise BadInput('strings take to_lambda, and family="hole" takes to_axis')
    if out is None:
        return ComputedBranch(Request(family, whole("dim", dim), end, options))
    path, place = resolved(out), (name.removeprefix("to_"), end)
    own = runner(options, family=family, out=path)
    folder = _native.branch_folder(own, whole("dim", dim), place)
    return SavedBranch(folder, path, circle_digits(options))


def merger(
    dim: Numbers,
    *,
    family: str = "string",
    cross_check: bool = False,
    round: bool = False,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Compute the merger point from one family, or from both."""
    own = runner(options, family=family, cross_check=cross_check, round=round)
    return _tabulated("merger", dim, own)


def phases(
    dim: Numbers,
    *,
    out: FilePath | None = None,
    branch: Folders = (),
    round: bool = False,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Find the holes at the `microcanonical` and the `canonical` transition."""
    own = runner(options, out=out, branches=_folders(branch), round=round)
    return _tabulated("phases", dim, own, out)


def modes(
    file: FilePath | Solution | Branch,
    *,
    bloch: Numbers | None = None,
    out: FilePath | None = None,
    round: bool = False,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Find the `negative_modes` and `growth_rates` of a solution, or of a saved branch's `points`.

    Each phase qL/2π of `bloch` adds one of the `bands`.
    """
    own = runner(options, out=out, round=round, bloch=bloch)
    return _result(_native.modes(own, _held(file, options)), out)


def onset(
    dim: Numbers | None = None,
    *,
    order: Number = 2,
    out: FilePath | None = None,
    round: bool = False,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Expand the branch about the uniform string, or draw the coefficients against D into `out`."""
    own, highest = runner(options, out=out, round=round), whole("order", order)
    if dim is not None:
        return _tabulated("onset", dim, own, out, number=highest)
    if out is None:
        raise BadInput("give dim, out or both")
    return _result(_native.plot_onset(own, highest, resolved(out)), out)


def critical_dimension(*, round: bool = False, **options: "Unpack[CommandOptions]") -> Result:
    """Find the `microcanonical` and the `canonical` critical dimension."""
    return _result(_native.critical_dimension(runner(options, round=round)))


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
    return _result(_native.first_law(runner(options), whole("dim", dim), ends, count))


def verify(
    file: FilePath | Saved | Branch,
    *,
    cross_check: bool = False,
    **options: "Unpack[CommandOptions]",
) -> Solution | Certificate | Branch:
    """Hold a file to its claims, and return it. A solution has the checks that were measured."""
    source = file if isinstance(file, (Saved, Branch)) else resolved(file)
    own, circle = runner(options, cross_check=cross_check), circle_digits(options)
    held, shared = _native.verify(own, _held(source, options))
    if held.kind() == "folder" and not isinstance(source, Saved):
        return SavedBranch(held, _path(source), circle)
    return (Solution if held.kind() == "solution" else Certificate)(held, circle, _verdict(shared))


def compare(
    table: FilePath | Table,
    dim: Number | None = None,
    *,
    solution: FilePath | None = None,
    family: str | None = None,
    columns: str | Sequence[str] | None = None,
    ignore: str | Sequence[str] | None = None,
    require_digits: Number | None = None,
    branch: Folders = (),
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Hold a file, a DataFrame or a mapping of columns against what the program computes.

    A row that fails raises nothing: the result is then false, and `rows` says why. A warning says
    how the table was read. The rows of a DataFrame or a mapping count as lines from 2, as they would in a file.
    """
    how = {
        "family": family,
        "columns": joined(columns),
        "ignore": joined(ignore or None),
        "require_digits": _count("require_digits", require_digits),
        "solution": None if solution is None else resolved(solution),
    }
    source = resolved(table) if isinstance(table, (str, PathLike)) else as_csv(table)
    own = runner(options, branches=_folders(branch))
    return _result(_native.compare(own, source, None if dim is None else text("dim", dim), how))


def eval(
    file: FilePath | Solution,
    *,
    points: FilePath,
    columns: str | Sequence[str] | None = None,
    curvature: bool = False,
    components: bool = False,
    mode: str | None = None,
    **options: "Unpack[CommandOptions]",
) -> Columns:
    """Evaluate a solution at the points of a table. Return its two columns, and exact Decimals.

    A warning says how the table was read. `columns` names each column, and overrides the header.
    """
    held, how = _held(file, options), (joined(columns), bool(curvature), bool(components))
    return _columns(_native.eval(runner(options), held, resolved(points), how, mode))


def horizon(
    file: FilePath | Solution,
    *,
    points: Number = 101,
    round: bool = False,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Trace the horizon's invariant shape at `points`. A hole has its `pole` too."""
    held = _held(file, options)
    return _result(_native.horizon(runner(options, round=round), held, whole("points", points)))


def plot(
    source: FilePath | Branch,
    other: FilePath | Branch | None = None,
    *,
    out: FilePath,
    **options: "Unpack[CommandOptions]",
) -> list[Path]:
    """Draw a solution, a branch or its spectra, or strings and holes together, and return the files."""
    own = runner(options, branches=_folders(() if other is None else other))
    files: list[Path] = _result(_native.plot(own, _path(source), resolved(out)), out).files
    return files
