"""Settings, as against flags."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ._command import Call
from ._errors import PortfolioError
from ._values import require, text


def settings() -> pd.DataFrame:
    """The settings, their defaults, and whether each takes only whole numbers."""
    return pd.DataFrame(Call(["settings"]).run().all("setting"), columns=["name", "default", "whole"]).set_index("name")


def as_mapping(given: object) -> Mapping[str, Any]:
    """A row of a result will do."""
    if given is None or isinstance(given, pd.Series):
        return {} if given is None else {str(name): None if pd.isna(value) else value for name, value in given.items()}
    mapping: Mapping[str, Any] = require("settings", given, Mapping, "a dict")
    return mapping


def set_flags(given: object) -> list[str]:
    return [f"--set={name}={text(name, value)}" for name, value in as_mapping(given).items()]


def refuse_among(options: Mapping[str, object]) -> None:
    """A keyword of None gives no flag, so the command could not say that a limit was meant to be off."""
    unsent = {name for name, value in options.items() if value is None}
    name = min(unsent.intersection(settings().index), default=None) if unsent else None
    if name:
        raise PortfolioError(f"{name} is a setting, so it belongs in settings={{'{name}': None}}.")
