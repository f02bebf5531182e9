"""Numbers with bounds, and the results that hold them."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import ROUND_HALF_EVEN, Context, Decimal, localcontext
from typing import Any, NoReturn

from .errors import BadInput, DigitsNotReached

# A string that is a number: a check, an exact key, or a rounded value.
NUMBER = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?")
# These keys hold strings all the same: a dimension that is not whole, and other people's headings.
TEXT_KEYS = ("dim", "unchecked", "column", "suspect", "control")


@dataclass(frozen=True, repr=False)
class Estimate:
    """A value, and the most by which it differs from the truth."""

    value: Decimal
    error: Decimal

    def __float__(self) -> float:
        return float(self.value)

    def floats(self) -> tuple[float, float]:
        """Return the value and a bound that also covers its rounding to a float."""
        value = float(self.value)
        return value, math.nextafter(float(self.error) + math.ulp(value), math.inf)

    def __repr__(self) -> str:
        return f"{self.value:g} ± {self.error:.0e}" if self.error else f"{self.value:g}"

    def __format__(self, spec: str) -> str:
        """Format the value as a Decimal, unless that would show a place that the bound leaves open."""
        form = re.search(r"(?:\.(\d+))?([eEfFgGn%]?)$", spec)
        if form is None or not form[0]:
            return format(repr(self), spec)
        with localcontext(Context(rounding=ROUND_HALF_EVEN)):
            shown = format(self.value, spec)
        if form[1] is not None:
            lead = self.value.adjusted()
            before = {"f": 0, "e": lead, "%": -2}.get(form[2].lower(), lead + 1)
            if self.error > Decimal((0, (1,), before - int(form[1]))):
                raise DigitsNotReached(f"the format {spec} shows more digits than {self!r} has")
        return shown

    def _refuse(self, *_: object) -> NoReturn:
        raise TypeError(
            "arithmetic on an Estimate would lose its bound; take its .value, or float() of it"
        )

    __add__ = __radd__ = __sub__ = __rsub__ = __mul__ = __rmul__ = _refuse
    __truediv__ = __rtruediv__ = __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = _refuse
    __pow__ = __rpow__ = __neg__ = __pos__ = __abs__ = __round__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = _refuse


@dataclass(frozen=True)
class Enclosure:
    """An interval that is proved to hold the truth."""

    lower: Decimal
    upper: Decimal


def converted(json: Any, is_text: bool = False) -> Any:
    """Turn the JSON of a command into estimates, decimals and results."""
    if isinstance(json, list):
        return [converted(item, is_text) for item in json]
    if not isinstance(json, dict):
        is_number = isinstance(json, str) and not is_text and NUMBER.fullmatch(json)
        return Decimal(json) if is_number else json
    if json.keys() == {"value", "error"}:
        return Estimate(Decimal(json["value"]), Decimal(json["error"]))
    if json.keys() == {"lower", "upper"}:
        return Enclosure(Decimal(json["lower"]), Decimal(json["upper"]))
    return Result(json)


class Result(Mapping[str, Any]):
    """The JSON of a command. Its keys and its quantities are attributes too; λ is `lam`."""

    def __init__(self, json: Mapping[str, Any], table: str | None = None) -> None:
        self._items = {key: converted(item, key in TEXT_KEYS) for key, item in json.items()}
        self._table = table

    def csv(self) -> str:
        """Return what the command prints with `--csv`."""
        if self._table is None:
            raise BadInput("this result has no table of quantities")
        return self._table

    def __getitem__(self, key: str) -> Any:
        if key not in self._items and "quantities" in self._items:
            return self._items["quantities"][key]
        return self._items["lambda" if key == "lam" else key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    def __bool__(self) -> bool:
        """Return the verdict, if the result holds one."""
        if "fixed_mass" in self._items:
            raise TypeError("stability depends on the ensemble: take fixed_mass or fixed_temperature")
        if "rows" in self._items and "passed" not in self._items:
            return all(self._items["rows"])
        verdicts = (self._items[key] for key in ("passed", "holds", "claim") if key in self._items)
        return bool(next(verdicts, self._items))

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_") or name not in self:
            raise AttributeError(f"this {type(self).__name__} has no {name}")
        return self[name]

    def __dir__(self) -> list[str]:
        names = [*self, *self._items.get("quantities", ())]
        return [*super().__dir__(), *("lam" if name == "lambda" else name for name in names)]

    def _lines(self, hidden: tuple[str, ...] = ()) -> Iterator[str]:
        width = max(map(len, self), default=0)
        for key, item in self._items.items():
            if key in hidden:
                continue
            if isinstance(item, Result):
                yield key
                yield from (f"  {line}" for line in item._lines())
            else:
                yield f"{key:<{width}}  {item}"

    def __repr__(self) -> str:
        return "\n".join(self._lines())
