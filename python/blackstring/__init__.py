"""Black strings and localized black holes, with an error bound on every digit.

The functions are the commands of the program, with its options as keywords:

>>> import blackstring
>>> print(f"{blackstring.solve(dim=6, beta_c=0.5).mass.value:.6}")
1.24074
"""

from ._branch import Branch
from ._commands import (
    branch,
    certify,
    compare,
    critical_dimension,
    first_law,
    growth,
    horizon,
    load,
    merger,
    modes,
    onset,
    phases,
    plot,
    solve,
    threshold,
    verify,
)
from ._commands import eval as eval
from ._inputs import Options
from ._results import Enclosure, Estimate, Result
from ._saved import Bounded, Certificate, Solution
from .errors import (
    BadInput,
    CheckFailed,
    DigitsNotReached,
    Error,
    OutOfMemory,
    SolverFailed,
    WriteFailed,
)

# `eval` is left out, so that a star import does not hide the built-in one.
__all__ = [
    "BadInput",
    "Bounded",
    "Branch",
    "Certificate",
    "CheckFailed",
    "DigitsNotReached",
    "Enclosure",
    "Error",
    "Estimate",
    "Options",
    "OutOfMemory",
    "Result",
    "Solution",
    "SolverFailed",
    "WriteFailed",
    "branch",
    "certify",
    "compare",
    "critical_dimension",
    "first_law",
    "growth",
    "horizon",
    "load",
    "merger",
    "modes",
    "onset",
    "phases",
    "plot",
    "solve",
    "threshold",
    "verify",
]
