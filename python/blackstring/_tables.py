"""A DataFrame or a mapping of columns, as the text that the reader of tables takes."""

import csv
import io
from collections.abc import Iterable, Sequence
from typing import Any, Protocol

import numpy as np

from ._numbers import require_plain, text
from ._results import Estimate
from .errors import BadInput


class Table(Protocol):
    """Anything that gives its columns with their names."""

    def items(self) -> Iterable[tuple[Any, Any]]:
        """Return each name and column."""


def _cell(name: str, value: object) -> str:
    if isinstance(value, Estimate):
        return f"{value.value}±{value.error}"
    try:
        cell = text(name, value, fractions=True)
    except TypeError:
        if hasattr(value, "__float__") and not isinstance(value, (bool, np.generic)):
            raise
        # The reader refuses it by this name, unless its column is one of labels.
        return type(value).__name__
    # A row of empty cells would be skipped.
    return cell if cell.strip() else "missing"


def joined(names: str | Sequence[str] | None) -> str | None:
    """Return names as an option of the command line lists them."""
    if names is None or isinstance(names, str):
        return names
    out = io.StringIO()
    csv.writer(out, lineterminator="").writerow(names)
    return out.getvalue()


def _named_levels(table: Table) -> list[tuple[Any, Any]]:
    """Return each level of a DataFrame's index that has a name, and is no column already."""
    index: Any = getattr(table, "index", None)
    names = [name for name in getattr(index, "names", ()) if name is not None]
    columns = [key for key, _ in table.items()]
    return [(name, index.get_level_values(name)) for name in names if name not in columns]


def as_csv(table: Table) -> bytes:
    """Write every number with the digits that it has. A float has those that Python prints."""
    if not hasattr(table, "items"):
        kind = type(table).__name__
        raise TypeError(f"a table is a path, a DataFrame or a mapping of columns, and no {kind}")
    columns = []
    for key, column in [*_named_levels(table), *table.items()]:
        name = str(key)
        require_plain(name, column)
        if isinstance(column, str) or not isinstance(column, Iterable):
            raise TypeError(f"the column {name} is a {type(column).__name__}, and no sequence")
        # A pandas column would widen its own floats.
        values = np.asarray(column) if hasattr(column, "__array__") else column
        columns.append([name, *(_cell(name, value) for value in values)])
    if len(set(map(len, columns))) > 1:
        raise BadInput("the columns of the table differ in length")
    out = io.StringIO()
    csv.writer(out, quoting=csv.QUOTE_ALL, lineterminator="\n").writerows(
        zip(*columns, strict=True)
    )
    return out.getvalue().encode()
