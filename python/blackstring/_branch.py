"""The points of a branch."""

import json
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import islice
from pathlib import Path
from typing import Any, overload

from . import _native
from ._inputs import CommandOptions, circle_digits, in_units, runner
from ._results import Estimate, Result
from ._saved import Solution
from .errors import BadInput, Error


class Branch(Iterator[Solution]):
    """The solutions of a branch, in order. It keeps their quantities, but not their fields."""

    _family: str
    _summaries: list[Any]
    # The digits for units of the circle, or None for ratios. The summaries are always in ratios.
    _circle: int | None

    def _all(self) -> list[Any]:
        return self._summaries

    def _point(self, index: int) -> Solution:
        raise NotImplementedError

    def __len__(self) -> int:
        return len(self._summaries)

    def __bool__(self) -> bool:
        return True

    @overload
    def __getitem__(self, index: int) -> Solution: ...
    @overload
    def __getitem__(self, index: slice) -> list[Solution]: ...
    def __getitem__(self, index: int | slice) -> Solution | list[Solution]:
        try:
            chosen = range(len(self._all()))[index]
        except IndexError:
            raise IndexError(f"the branch has {len(self)} points") from None
        return self._point(chosen) if isinstance(chosen, int) else self._points(chosen)

    def _points(self, indices: range) -> list[Solution]:
        return [self._point(index) for index in indices]

    def table(self, exact: bool = False) -> dict[str, list[float | Decimal]]:
        """Finish the branch, and return the columns of branch.csv: floats, or exact Decimals."""
        columns: dict[str, list[float | Decimal]] = {}

        def add(name: str, estimate: Estimate) -> None:
            value, error = (estimate.value, estimate.error) if exact else estimate.floats()
            columns.setdefault(name, []).append(value)
            columns.setdefault(f"{name}_error", []).append(error)

        for point in Result(self._report(wants_spiral=False)).points:
            for name, estimate in point.quantities.items():
                add(name, estimate)
            for name, size in point.checks.items():
                columns.setdefault(name, []).append(size if exact else float(size))
            add("specific_heat", point.specific_heat or Estimate(Decimal("nan"), Decimal("nan")))
        return columns

    def spiral(self) -> Result:
        """Finish the branch, and return its `turning_points`, `oscillations` and `fit`."""
        found = self._report(wants_spiral=True)
        place = "axis_length" if self._family == "hole" else "lambda"
        found["unresolved_from"] = found.pop(f"unresolved_from_{place}")
        found["fit"] = found.pop("quantities") or None
        return Result({"approach": None} | found)

    def _report(self, wants_spiral: bool) -> Any:
        points, is_hole = json.dumps(self._all()), self._family == "hole"
        return json.loads(_native.of_points(in_units(self._circle), is_hole, points, wants_spiral))

    def __repr__(self) -> str:
        return f"<branch of {self._family}s, with {len(self._summaries)} points so far>"


class SavedBranch(Branch):
    """A branch that reads its points from a folder. A pickle holds the folder's path."""

    def __init__(self, folder: _native.Held, path: Path, circle: int | None) -> None:
        self._folder, self._path, self._circle, self._taken = folder, path, circle, 0
        self._family, self._summaries = folder.family(), json.loads(folder.points())

    def _point(self, index: int) -> Solution:
        return Solution(self._folder.point(runner(), index), self._circle)

    def __next__(self) -> Solution:
        if self._taken == len(self):
            raise StopIteration
        point = self._point(self._taken)
        self._taken += 1
        return point

    def __iter__(self) -> Iterator[Solution]:  # noqa: PYI034
        """Start at the first point, unless `next` has just taken some but not all."""
        start, self._taken = self._taken % max(len(self), 1), 0
        return map(self._point, range(start, len(self)))

    def __reduce__(self) -> tuple[Any, ...]:
        return reopened, (self._path, self._summaries, self._circle)


def reopened(path: Path, summaries: list[Any], circle: int | None) -> SavedBranch:
    """Read what `SavedBranch.__reduce__` gave."""
    branch = SavedBranch(_native.load(runner(), path), path, circle)
    if branch._summaries != summaries:
        raise BadInput(f"{path}: it has changed since this branch was pickled")
    return branch


@dataclass(frozen=True)
class Request:
    """All that the points of a branch depend on."""

    family: str
    dim: int
    end: str
    options: CommandOptions

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Read a pickle. An older one has the flag `is_hole` in the place of `family`."""
        fields = vars(self)
        fields.update(state)
        if "is_hole" in fields:
            fields["family"] = "hole" if fields.pop("is_hole") else "string"


class ComputedBranch(Branch):
    """A branch that computes each point when it is asked for. A pickle holds the request."""

    def __init__(self, request: Request) -> None:
        self._request, self._family, self._summaries = request, request.family, []
        self._runner = runner(request.options, family=request.family)
        self._circle = circle_digits(request.options)
        end = ("axis" if request.family == "hole" else "lambda", request.end)
        self._walk = _native.branch(self._runner, request.dim, end)
        self._is_broken = self._is_finished = False

    def __next__(self) -> Solution:
        # Going on after a failure would pass a part of the branch off as the whole.
        if self._is_broken:
            raise Error("this branch has failed or was interrupted; start it again")
        self._is_broken = True
        held = self._walk.next(self._runner)
        if held is not None:
            self._summaries += json.loads(held.points())
        self._is_broken, self._is_finished = False, held is None
        if held is None:
            raise StopIteration
        return Solution(held, self._circle)

    def __iter__(self) -> Iterator[Solution]:  # noqa: PYI034
        """Go on with the walk or, once that has ended, compute all points again."""
        return ComputedBranch(self._request) if self._is_finished else self

    def __len__(self) -> int:
        if not self._is_finished:
            raise TypeError("the length is not known yet; finish the branch, or give it out=")
        return super().__len__()

    def _all(self) -> list[Any]:
        while next(self, None) is not None:
            pass
        return self._summaries

    def _point(self, index: int) -> Solution:
        return next(islice(ComputedBranch(self._request), index, None))

    def _points(self, indices: range) -> list[Solution]:
        walk = enumerate(islice(ComputedBranch(self._request), max(indices, default=-1) + 1))
        found = {index: point for index, point in walk if index in indices}
        return [found[index] for index in indices]

    def __reduce__(self) -> tuple[Any, ...]:
        request = self._request
        options: CommandOptions = {**request.options, "progress": None}
        return ComputedBranch, (replace(request, options=options),)
