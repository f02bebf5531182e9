"""Counts, paths, and the options that all commands share."""

import json
import re
import warnings
from collections.abc import Callable
from decimal import Decimal, InvalidOperation
from fractions import Fraction
from os import PathLike, fspath
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

from . import _native
from ._numbers import Number, text
from .errors import BadInput

if TYPE_CHECKING:
    from typing_extensions import Unpack

FilePath = str | PathLike[str]


class Options(TypedDict, total=False):
    """The common options of the command line, and a listener for the stage and the share done."""

    digits: Number | None
    precision: str
    linear_precision: str
    krylov: str
    scheme: str
    max_memory: Number | None
    threads: Number | None
    progress: Callable[[str, float], object] | None


class CommandOptions(Options, total=False):
    """The same, and the `units` of a command: "ratios" or "circle"."""

    units: str


def is_circle(options: CommandOptions) -> bool:
    """Tell the two systems of units apart."""
    units = options.get("units", "ratios")
    if units not in ("ratios", "circle"):
        raise BadInput(f"units is {units!r}, but must be ratios or circle")
    return units == "circle"


def circle_digits(options: CommandOptions) -> int | None:
    """Return the digits that an exact ratio gets in units of the circle, or None for ratios."""
    digits = options.get("digits")
    return (12 if digits is None else whole("digits", digits)) if is_circle(options) else None


def parsed(result: str, digits: int | None) -> Any:
    """Read the JSON of a command. With `circle_digits`, convert it to units of the circle."""
    if digits is not None:
        result = _native.in_circle_units(runner(threads=1), result, min(digits, 300))
    return json.loads(result)


def resolved(path: FilePath) -> Path:
    """Return the place that `path` names now, whatever the working directory becomes."""
    if not fspath(path):
        raise BadInput("a path is empty")
    return Path(path).absolute()


def whole(name: str, number: Number, least: int = 0, most: int = 2**32 - 1) -> int:
    """Return a count. Its own range is for the library to check."""
    spelled = text(name, number)
    try:
        value = Decimal(spelled)
        if value.is_finite() and least <= value <= most and value == int(value):
            return int(value)
    except InvalidOperation:
        pass
    raise BadInput(f"{name} is {spelled}, but must be a whole number from {least} to {most}")


def size(memory: Number) -> int:
    """Return the bytes of a number, or of a size such as 2G or 500M."""
    spelled = text("max_memory", memory).strip().upper()
    found = re.fullmatch(r"(\d+\.?\d*(?:E\+?\d\d?)?) ?([KMGT]?)(?:I?B)?", spelled)
    if not found or not Fraction(found[1]):
        raise BadInput(f"max_memory is {memory}, but must be a positive size such as 2G or 500M")
    return min(int(Fraction(found[1]) * 1024 ** " KMGT".index(found[2] or " ")), 2**64 - 1)


class Family(NamedTuple):
    """What differs between families: the names of the coordinates, and of the end of a branch."""

    coordinates: str
    end: str


FAMILIES = {"string": Family("rz", "to_lambda"), "hole": Family("xy", "to_axis")}


def family_name(family: str) -> str:
    """Return the key of a family in `FAMILIES`."""
    for name in FAMILIES:
        if family == name:
            return name
    raise BadInput(f"family is {family!r}, but must be {' or '.join(FAMILIES)}")


def only(**places: Number | None) -> tuple[str, str]:
    """Return the name and the text of the one argument that was given."""
    given = [(name, text(name, value)) for name, value in places.items() if value is not None]
    if len(given) != 1:
        raise BadInput(f"give exactly one of {', '.join(places)}")
    return given[0]


def refuse_precision(options: CommandOptions, reason: str) -> None:
    """Fail for a command that does not let its caller choose the number type."""
    if options.get("precision", "auto") != "auto":
        raise BadInput(f"precision must be auto: {reason}")


def runner(**options: "Unpack[CommandOptions]") -> _native.Runner:
    """Check the options, and start the threads of one call."""
    if unknown := sorted(options.keys() - CommandOptions.__annotations__.keys()):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    digits, memory = options.get("digits"), options.get("max_memory")
    threads = options.get("threads")
    settings = {
        "digits": None if digits is None else whole("digits", digits),
        "precision": options.get("precision", "auto"),
        "linear_precision": options.get("linear_precision", "f64"),
        "krylov": options.get("krylov", "auto"),
        "is_circle": is_circle(options),
        "scheme": options.get("scheme", "polar"),
        "max_memory": None if memory is None else size(memory),
        "threads": 0 if threads is None else whole("threads", threads, 1, 1024),
    }
    return _native.Runner(
        settings, options.get("progress"), lambda note: warnings.warn(note, stacklevel=3)
    )
