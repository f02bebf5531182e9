"""One function a command. The manual's page on the commands says what each option means."""

import json
from collections.abc import Sequence
from decimal import Decimal
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from . import _native
from ._branch import Branch, ComputedBranch, Request, SavedBranch
from ._inputs import CommandOptions, FilePath, circle_digits, only, resolved, runner, whole
from ._numbers import Number, text
from ._results import Result
from ._saved import Certificate, Saved, Solution
from ._tables import Table, as_csv, joined
from .errors import BadInput

if TYPE_CHECKING:
    from typing_extensions import Unpack

Folders = FilePath | Branch | Sequence[FilePath | Branch]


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


def _result(found: str, out: FilePath | None = None) -> Result:
    """Read the JSON of a command, and name its files by the caller's own path."""
    keys = json.loads(found)
    if out is not None:
        keys["files"] = [Path(out, Path(file).name) for file in keys["files"]]
    return Result(keys)


def _verdict(found: str) -> Result | None:
    return None if found == "null" else _result(found)


def load(path: FilePath, *, units: str = "ratios") -> Solution | Certificate | Branch:
    """Read a solution, a certificate or the folder of a branch."""
    path, circle = resolved(path), circle_digits({"units": units})
    held = _held(path, {"units": units})
    if held.kind() == "folder":
        return SavedBranch(held, path, circle)
    return Solution(held, circle) if held.kind() == "solution" else Certificate(held, circle)


def threshold(dim: Number, **options: "Unpack[CommandOptions]") -> Result:
    """Compute `l_gl` and `k_gl`."""
    return _result(_native.threshold(runner(options), whole("dim", dim)))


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
    return _result(_native.growth(runner(options, out=out), text("dim", dim), wave), out)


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
    wave = None if k is None else text("k", k)
    value = None if claim is None else text("claim", claim, fractions=True)
    held, verdict = _native.certify(runner(options, out=out), whole("dim", dim), wave, value)
    return Certificate(held, circle_digits(options), _verdict(verdict))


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
    name, value = only(lam=lam, beta_c=beta_c, **values, axis=axis)
    place = ("lambda" if name == "lam" else name, value)
    number = None if crossing is None else whole("crossing", crossing)
    own = runner(options, family=family, out=out)
    known = None if from_ is None else _held(from_, options)
    held = _native.solve(own, whole("dim", dim), place, number, known)
    return Solution(held, circle_digits(options))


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
    dim: Number,
    *,
    family: str = "string",
    cross_check: bool = False,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Compute the merger point from one family, or from both."""
    own = runner(options, family=family, cross_check=cross_check)
    return _result(_native.merger(own, whole("dim", dim)))


def phases(
    dim: Number,
    *,
    out: FilePath | None = None,
    branch: Folders = (),
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Find the holes at the `microcanonical` and the `canonical` transition."""
    own = runner(options, out=out, branches=_folders(branch))
    return _result(_native.phases(own, whole("dim", dim)), out)


def modes(
    file: FilePath | Solution | Branch,
    *,
    out: FilePath | None = None,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Find the `negative_modes` and `growth_rates` of a solution, or of a saved branch's `points`."""
    return _result(_native.modes(runner(options, out=out), _held(file, options)), out)


def onset(
    dim: Number | None = None,
    *,
    order: Number = 2,
    out: FilePath | None = None,
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Expand the branch about the uniform string, or draw the coefficients against D into `out`."""
    path, real = None if out is None else resolved(out), None if dim is None else text("dim", dim)
    found = _native.onset(runner(options, out=path), real, whole("order", order), path)
    return _result(found, out)


def critical_dimension(**options: "Unpack[CommandOptions]") -> Result:
    """Find the `microcanonical` and the `canonical` critical dimension."""
    return _result(_native.critical_dimension(runner(options)))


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
    dim: Number,
    *,
    family: str | None = None,
    columns: str | Sequence[str] | None = None,
    ignore: str | Sequence[str] | None = None,
    require_digits: Number | None = None,
    branch: Folders = (),
    **options: "Unpack[CommandOptions]",
) -> Result:
    """Hold a file, a DataFrame or a mapping of columns against the solutions.

    A row that fails raises nothing: the result is then false, and `rows` says why. A warning says
    how the table was read. The rows of a DataFrame or a mapping count as lines from 2, as they would in a file.
    """
    required = None if require_digits is None else whole("require_digits", require_digits)
    how = {"family": family, "columns": joined(columns), "ignore": joined(ignore or None)}
    source = resolved(table) if isinstance(table, (str, PathLike)) else as_csv(table)
    own = runner(options, branches=_folders(branch))
    found = _native.compare(own, source, whole("dim", dim), {**how, "require_digits": required})
    return _result(found)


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
    held, how = _held(file, options), (joined(columns), bool(curvature), bool(components))
    table: dict[str, list[str] | list[Decimal]] = {}
    for name, values, errors in _native.eval(runner(options), held, resolved(points), how):
        table[name] = [Decimal(value) for value in values] if errors else values
        if errors:
            table[f"{name}_error"] = [Decimal(error) for error in errors]
    return table


def horizon(
    file: FilePath | Solution, *, points: Number = 101, **options: "Unpack[CommandOptions]"
) -> Result:
    """Trace the horizon's invariant shape at `points`. A hole has its `pole` too."""
    held = _held(file, options)
    return _result(_native.horizon(runner(options), held, whole("points", points)))


def plot(
    source: FilePath | Branch,
    other: FilePath | Branch | None = None,
    *,
    out: FilePath,
    **options: "Unpack[CommandOptions]",
) -> list[Path]:
    """Draw a saved solution or branch, or strings and holes together, and return the files."""
    own = runner(options, branches=_folders(() if other is None else other))
    files: list[Path] = _result(_native.plot(own, _path(source), resolved(out)), out).files
    return files
