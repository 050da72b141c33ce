"""The one exception and the one warning."""

import inspect
import warnings

BAD_INPUT = 2


class PortfolioError(Exception):
    """Bad input (`exit_code` 2) or work that failed (1), in the command's own words."""

    def __init__(self, message: str, exit_code: int = BAD_INPUT) -> None:
        super().__init__(message)
        self.exit_code = exit_code
        #: The numbers, from 1, of a study's configurations whose settings contradict each other.
        self.configurations: list[int] = []


class PortfolioWarning(UserWarning):
    """Something that the command assumed, or found odd."""


def warn(message: str) -> None:
    """Points at the caller's own line, however deep in the package this is."""
    level, frame = 1, inspect.currentframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        level, frame = level + 1, frame.f_back
    warnings.warn(message, PortfolioWarning, stacklevel=level)
