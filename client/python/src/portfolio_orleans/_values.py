"""Python's values as the command's flags and study keys take them."""

import datetime
import numbers
import os
from collections.abc import Iterable, Mapping, Set
from typing import Any

import pandas as pd

from ._errors import PortfolioError

PathLike = str | os.PathLike[str]

#: Flags that would change what the package reads back.
NO_KEYWORDS = ("help", "version", "messages")

#: Flags that take NAME=VALUE, any number of times.
PAIRED = ("rename", "where")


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
    if isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0:
        return [nested(name, each) for each in value]
    return text(name, value)


def flags(options: Mapping[str, object]) -> list[str]:
    """`trade_lag=1` is `--trade-lag=1`. Joined by `=`, no value can pass for a flag."""
    arguments = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if name in PAIRED:
            arguments += word_flags(**{name: _pairs(name, value)})
        elif name in NO_KEYWORDS or isinstance(value, Mapping):
            raise PortfolioError(f"There is no keyword {name} that takes a {type(value).__name__}.")
        elif pd.api.types.is_bool(value):
            arguments += [flag] if value else []
        elif value is not None:
            given = os.path.expanduser(text(name, value))
            if not given:
                raise PortfolioError(f"{name} is empty.")
            arguments.append(f"{flag}={given}")
    return arguments


def word_flags(**options: object) -> list[str]:
    """For names, in which `~` is no home folder. A list repeats its flag."""
    arguments = []
    for name, value in options.items():
        given = [] if value is None else nested(name, value)
        for word in given if isinstance(given, list) else [given]:
            if not text(name, word):
                raise PortfolioError(f"{name} is empty.")
            arguments.append(f"--{name}={word}")
    return arguments


def path(name: str, value: object) -> str:
    return os.path.expanduser(os.fsdecode(require(name, value, (str, os.PathLike), "a path")))


def require(name: str, value: object, kinds: type | tuple[type, ...], wanted: str) -> Any:
    if not isinstance(value, kinds):
        raise PortfolioError(f"{name} must be {wanted}, and not of the type {type(value).__name__}.")
    return value


def _pairs(name: str, value: object) -> object:
    """`{"SERIES": ["EQ", "BE"]}` is `SERIES=EQ` and `SERIES=BE`. Text is left as it is."""
    if not isinstance(value, Mapping):
        return value
    given = nested(name, {key: "" if each is None else each for key, each in value.items()})
    return [f"{key}={word}" for key, words in given.items() for word in (words if isinstance(words, list) else [words])]


def _from_here(path: str) -> str:
    """A data set's path is its name in the results, which should not depend on the machine."""
    return path.removeprefix(os.path.join(os.getcwd(), ""))
