"""Python's values as the command's flags and study keys take them."""

import datetime
import numbers
import os
from collections.abc import Iterable, Mapping, Set
from typing import Any

import pandas as pd

from ._errors import PortfolioError

PathLike = str | os.PathLike[str]


def text(name: str, value: object) -> str:
    """One value. A number keeps every bit, and None is `off`."""
    if value is None:
        return "off"
    if isinstance(value, (str, os.PathLike)):
        return os.fsdecode(value)
    if pd.api.types.is_bool(value):
        return "true" if value else "false"
    if isinstance(value, datetime.date) or type(value).__name__ == "datetime64":
        return str(value)[:len("2007-01-03")]
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    raise PortfolioError(f"{name} must be one number, date or text, and is a {type(value).__name__}.")


def nested(name: str, value: object) -> Any:
    """Mappings and lists of such text, for a study."""
    if isinstance(value, Mapping):
        return {str(key): nested(str(key), each) for key, each in value.items()}
    if isinstance(value, os.PathLike):
        return _from_here(os.fsdecode(value))
    if isinstance(value, (Set, pd.DataFrame)):
        raise PortfolioError(f"{name} is a {type(value).__name__}. Give its values as a list.")
    if isinstance(value, Iterable) and not isinstance(value, str):
        return [nested(name, each) for each in value]
    return text(name, value)


def flags(options: Mapping[str, object]) -> list[str]:
    """`trade_lag=1` is `--trade-lag=1`. Joined by `=`, no value can pass for a flag."""
    arguments = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if pd.api.types.is_bool(value):
            arguments += [flag] if value else []
        elif value is not None:
            given = text(name, value)
            if not given:
                raise PortfolioError(f"{name} is empty.")
            arguments.append(f"{flag}={given}")
    return arguments


def set_flags(settings: Mapping[str, object] | None) -> list[str]:
    return [f"--set={name}={text(name, value)}" for name, value in (settings or {}).items()]


def _from_here(path: str) -> str:
    """A data set's path is its name in the results, which should not depend on the machine."""
    return path.removeprefix(os.path.join(os.getcwd(), ""))
