"""Reads the command's CSV files, with the types that it states."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from ._frames import LIKE_A_FORMULA
from ._values import PathLike

COUNTS = {
    "configuration", "rank", "seed", "seeds", "failed_seeds", "names", "iterations",
    "optimal_periods", "feasible_periods", "relaxed_periods", "held_periods",
}
TRUTHS = {"tied_over_seeds", "tied_over_time", "in_confidence_set", "alpha_shuffle", "fund_growth"}
DATES = {"first_date", "last_date"}


def read(path: PathLike, kinds: Mapping[str, str]) -> pd.DataFrame:
    """Only an empty cell is missing, so an asset called NA stays one. pandas' usual parser is off in the last bit."""
    frame = pd.read_csv(
        path,
        header=0,
        names=list(kinds),
        dtype={name: "float64" if kind == "number" else "str" for name, kind in kinds.items()},
        keep_default_na=False,
        na_values=[""],
        float_precision="round_trip",
        encoding="utf-8",
    )
    return pd.DataFrame({name: _typed(frame[name], name, kind) for name, kind in kinds.items()})


def _typed(column: "pd.Series[Any]", name: str, kind: str) -> "pd.Series[Any]":
    is_whole = not column.isna().any()
    if kind == "date" or name in DATES:
        return pd.to_datetime(column, format="%Y-%m-%d")
    if kind == "number":
        return column.astype("int64") if name in COUNTS and is_whole else column
    if name in TRUTHS:
        truths = column.map({"true": True, "false": False})
        return truths.astype(bool) if is_whole else truths.astype("boolean")
    if any(text.startswith("'") for text in column.dropna().unique()):
        return column.str.replace(f"^'({LIKE_A_FORMULA})", r"\1", regex=True)
    return column
