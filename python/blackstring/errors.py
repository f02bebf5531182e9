"""Why there is no result."""


class Error(Exception):
    """The base of all the others."""


class BadInput(Error, ValueError):
    """An argument or a file cannot be used, or lies past a limit."""


class DigitsNotReached(Error):
    """The error bound stayed above the one asked for."""


class CheckFailed(Error):
    """A residual is larger than the bound allows, or a file's claim is false."""


class SolverFailed(Error):
    """An iteration gave no solution."""


class OutOfMemory(Error, MemoryError):
    """The work does not fit. The message gives the need, and the digits that would fit."""


class WriteFailed(Error, OSError):
    """A result could not be saved."""
