"""Settings, as against flags."""

import re
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ._command import Call
from ._errors import PortfolioError
from ._values import require, text

#: The columns of `configurations` that are no settings. Naming these, and not the settings, leaves a typing error to be refused.
NO_SETTING = re.compile(
    r"configuration|rank|data|seeds|failed_seeds|share_beating_benchmark|probabilistic_sharpe|adjusted_p_value|in_confidence_set"
    r"|worst_regret|bootstrap_win_share|risk_ratio|(optimal|feasible|relaxed|held)_periods"
    r"|(behind_best|tied_over_|gross_|net_|mean_)\w*"
)


def settings() -> pd.DataFrame:
    """The settings, their defaults, and whether each takes only whole numbers."""
    return pd.DataFrame(Call(["settings"]).run().all("setting"), columns=["name", "default", "whole"]).set_index("name")


def as_mapping(given: object) -> Mapping[str, Any]:
    """A row of `configurations` will do: whole, in part, or unpacked into a dict. What is missing there is off."""
    if given is None:
        return {}
    values = dict(require("settings", given, (Mapping, pd.Series), "a dict").items())
    is_whole_row = "configuration" in values
    if is_whole_row:
        values = {name: value for name, value in values.items() if not NO_SETTING.fullmatch(str(name))}
    if is_whole_row or isinstance(given, pd.Series):
        return {str(name): None if pd.isna(value) is True else value for name, value in values.items()}
    return values


def data_of(given: object) -> str | None:
    """The data set that a row of `configurations` ran on, if its study swept that."""
    name = given.get("data") if isinstance(given, (Mapping, pd.Series)) and "configuration" in given else None
    return name if isinstance(name, str) else None


def set_flags(given: object) -> list[str]:
    return [f"--set={name}={text(name, value)}" for name, value in as_mapping(given).items()]


def refuse_among(options: Mapping[str, object]) -> None:
    """A keyword of None gives no flag, so the command could not say that a limit was meant to be off."""
    unsent = {name for name, value in options.items() if value is None}
    name = min(unsent.intersection(settings().index), default=None) if unsent else None
    if name:
        raise PortfolioError(f"{name} is a setting, so it belongs in settings={{'{name}': None}}.")
