"""Counts, paths, and the options that all commands share."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal, InvalidOperation
from os import PathLike, fspath
from pathlib import Path
from typing import TypedDict

from . import _native
from ._numbers import Number, require_plain, text
from .errors import BadInput

FilePath = str | PathLike[str]
Numbers = Number | Iterable[Number]
GIVEN_AS_TEXT = ("precision", "linear_precision", "krylov", "scheme", "units")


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


def circle_digits(options: CommandOptions) -> int | None:
    """Return the digits that an exact ratio gets in units of the circle, or None for ratios."""
    digits = options.get("digits")
    wanted = 12 if digits is None else whole("digits", digits)
    return wanted if options.get("units") == "circle" else None


def in_units(circle: int | None) -> _native.Runner:
    """Return a runner that reports in the units that `circle_digits` stands for."""
    return runner(None if circle is None else CommandOptions(units="circle", digits=circle))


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


def listed(name: str, numbers: Numbers) -> str:
    """Return a number or a sequence of them, as the command line takes it."""
    if not is_list(numbers):
        if "," in (single := text(name, numbers)):
            raise BadInput(f"{name} is {single!r}; write a decimal point, or give a sequence")
        return single
    require_plain(name, numbers)
    all_of = [text(name, number) for number in numbers] if isinstance(numbers, Iterable) else []
    if not all_of or any("," in number for number in all_of):
        raise BadInput(f"{name} must be a number, or a sequence of 1 to 1000 numbers")
    # A last comma makes a list of one value.
    return ",".join(all_of) + ","


def is_list(numbers: object) -> bool:
    """Tell a sequence from a number."""
    is_iterable = isinstance(numbers, Iterable) and not isinstance(numbers, (str, bytes))
    return is_iterable and getattr(numbers, "ndim", 1) > 0


def only(**places: Numbers | None) -> tuple[str, str]:
    """Return the name and the text of the one argument that was given."""
    given = [(name, listed(name, value)) for name, value in places.items() if value is not None]
    if len(given) != 1:
        raise BadInput(f"give exactly one of {', '.join(places)}")
    return given[0]


def runner(
    options: Options | None = None,
    *,
    family: str = "string",
    out: FilePath | None = None,
    branches: Sequence[Path] = (),
    cross_check: bool = False,
    round: bool = False,
    bloch: Numbers | None = None,
) -> _native.Runner:
    """Check the options, and start the threads of one call."""
    options = options or {}
    if unknown := sorted(options.keys() - CommandOptions.__annotations__.keys()):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    digits, memory, threads = options.get("digits"), options.get("max_memory"), options.get("threads")
    named = [("family", family), *(item for item in options.items() if item[0] in GIVEN_AS_TEXT)]
    if memory is not None:
        named.append(("max_memory", text("max_memory", memory)))
    if bloch is not None:
        named.append(("bloch", listed("bloch", bloch)))
    settings = {
        "digits": None if digits is None else whole("digits", digits),
        "threads": 0 if threads is None else whole("threads", threads, 1, 1024),
        "cross_check": bool(cross_check),
        "round": bool(round),
        "out": None if out is None else resolved(out),
        "branches": list(branches),
        "named": named,
    }
    return _native.Runner(
        settings, options.get("progress"), lambda note: warnings.warn(note, stacklevel=3)
    )
