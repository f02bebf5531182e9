"""The points of a branch."""

import json
from collections.abc import Callable, Iterator
from decimal import Decimal
from typing import Any

from . import _native
from ._inputs import runner
from ._results import Result
from ._saved import Solution
from .errors import Error


class Branch(Iterator[Solution]):
    """An iterator over the solutions of a branch. It keeps their quantities, but not their fields."""

    def __init__(self, is_hole: bool, step: Callable[[int], _native.Held | None]) -> None:
        self._is_hole, self._step = is_hole, step
        self._summaries: list[Any] = []
        self._folder: _native.Held | None = None
        self._taken = 0
        self._is_broken = False

    @classmethod
    def _of_folder(cls, folder: _native.Held) -> "Branch":
        summaries = json.loads(folder.summary())
        branch = cls(
            folder.is_hole(),
            lambda index: folder.point(runner(), index) if index < len(summaries) else None,
        )
        branch._summaries, branch._folder = summaries, folder
        return branch

    def __next__(self) -> Solution:
        # Going on after a failure would pass a part of the branch off as the whole.
        if self._is_broken:
            raise Error("this branch has failed or was interrupted; start it again")
        self._is_broken = True
        held = self._step(self._taken)
        if held is not None:
            self._taken += 1
            if self._folder is None:
                self._summaries.append(json.loads(held.summary()))
        self._is_broken = False
        if held is None:
            raise StopIteration
        return Solution(held)

    def _all(self) -> list[Any]:
        if self._folder is None:
            for _ in self:
                pass
        return self._summaries

    def table(self, exact: bool = False) -> dict[str, list[float | Decimal]]:
        """Finish the branch, and return the columns of branch.csv: floats, or exact Decimals."""
        columns: dict[str, list[float | Decimal]] = {}
        for point in map(Result, self._all()):
            for name, estimate in point.quantities.items():
                value, error = (estimate.value, estimate.error) if exact else estimate.floats()
                columns.setdefault(name, []).append(value)
                columns.setdefault(f"{name}_error", []).append(error)
            for name, size in point.checks.items():
                columns.setdefault(name, []).append(size if exact else float(size))
        return columns

    def spiral(self) -> Result:
        """Finish the branch, and return its `turning_points` and the `fit` of its exponents."""
        return Result(json.loads(_native.spiral(runner(), self._is_hole, json.dumps(self._all()))))

    def __repr__(self) -> str:
        family = "holes" if self._is_hole else "strings"
        return f"<branch of {family}, with {len(self._summaries)} points so far>"
