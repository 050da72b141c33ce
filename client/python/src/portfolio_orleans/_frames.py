"""Writes frames as the CSV files that the command reads."""

import datetime
import os
import re
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from ._errors import PortfolioError
from ._values import PathLike

if TYPE_CHECKING:
    Frame: TypeAlias = pd.DataFrame | pd.Series[Any]
else:
    Frame = pd.DataFrame | pd.Series

Table: TypeAlias = Frame | PathLike
Holdings: TypeAlias = Table | Mapping[Any, float]

#: The command puts an apostrophe before such text, so that no spreadsheet runs it, and takes one off when it reads.
LIKE_A_FORMULA = r"'*[=+\-@\t\r]"

BY_DATE = ("date", "asset")
BY_ASSET = ("asset",)


def as_file(table: Any, folder: str, name: str, keys: Sequence[str] = BY_DATE) -> Any:
    """Where a frame has been written. Anything else, such as a path, comes back as it is."""
    if not isinstance(table, (pd.DataFrame, pd.Series)):
        return table
    path = os.path.join(folder, f"{name}.csv")
    if isinstance(table, pd.Series):
        write(_flatten(table.to_frame(table.name if isinstance(table.name, str) else "value"), keys), path)
    else:
        write(table if _only_counts_rows(table) else _flatten(table, keys), path)
    return path


def nameless(table: Any) -> Any:
    """For a role whose keyword says what a Series holds, whatever it is called."""
    return table.rename(None) if isinstance(table, pd.Series) else table


def is_all_numbers(frame: pd.DataFrame) -> bool:
    return all(pd.api.types.is_numeric_dtype(kind) for kind in frame.dtypes)


def holdings_file(holdings: Holdings | None, folder: str) -> Any:
    if isinstance(holdings, Mapping):
        holdings = pd.Series(dict(holdings), dtype=object)
    if isinstance(holdings, pd.Series):
        if holdings.empty:
            return None
        holdings = holdings.rename("weight").rename_axis(index=[*holdings.index.names[:-1], "asset"])
    return as_file(holdings, folder, "holdings", BY_ASSET)


def _only_counts_rows(frame: pd.DataFrame) -> bool:
    is_unnamed = frame.index.names == [None]
    return bool(pd.api.types.is_integer_dtype(frame.index.dtype)) and (is_unnamed or "asset" in frame.columns)


def _flatten(frame: pd.DataFrame, keys: Sequence[str]) -> pd.DataFrame:
    """Makes columns of the index. Levels with no name take the keys that the columns lack."""
    levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
    names: list[Any] = [level.name for level in levels]
    dated = [number for number, level in enumerate(levels) if _has_dates(level)]
    if len(dated) == 1 and (names[dated[0]] is None or (keys == BY_DATE and _has_only_values(frame))):
        names[dated[0]] = "date"
    spare = (key for key in keys if key not in names and key not in frame.columns)
    names = [next(spare, None) if name is None else name for name in names]
    flat = frame.reset_index(drop=True)
    for name, level in reversed(list(zip(names, levels))):
        is_repeat = name in frame.columns and frame.columns.nlevels == 1 and list(frame[name]) == list(level)
        if name is not None and not is_repeat:
            flat.insert(0, name, level, allow_duplicates=True)
    return flat


def _has_only_values(frame: pd.DataFrame) -> bool:
    """Then the index has the only dates, under any name. Between two, such as a period's and a report's, the user must choose."""
    return is_all_numbers(frame) and not any("date" in str(name).lower() for name in frame.columns)


def write(frame: pd.DataFrame, path: str) -> None:
    if frame.columns.empty or frame.columns.get_level_values(0).hasnans:
        raise PortfolioError(f"{os.path.basename(path)}: the frame has no columns, or one with no name.")
    cells = pd.concat([_cells(frame.iloc[:, number]) for number in range(frame.shape[1])], axis=1, ignore_index=True)
    header = pd.DataFrame([list(map(_guard, frame.columns.get_level_values(row))) for row in range(frame.columns.nlevels)])
    with open(path, "w", encoding="utf-8", errors="backslashreplace", newline="") as file:
        header.to_csv(file, header=False, index=False)
        cells.to_csv(file, header=False, index=False)


def _has_dates(level: "pd.Index[Any]") -> bool:
    return isinstance(level, (pd.DatetimeIndex, pd.PeriodIndex)) or (len(level) > 0 and isinstance(level[0], datetime.date))


def _cells(column: "pd.Series[Any]") -> "pd.Series[Any]":
    if isinstance(column.dtype, pd.PeriodDtype):
        # A month's figure is known only at its end.
        return pd.Series(pd.PeriodIndex(column).to_timestamp(how="end").normalize(), index=column.index)
    if pd.api.types.is_float_dtype(column.dtype):
        # The shortest text of a float32 reads back as another double.
        return column.astype("float64")
    if pd.api.types.is_numeric_dtype(column.dtype) or pd.api.types.is_datetime64_any_dtype(column.dtype):
        return column
    guarded = {each: _guard(each) for each in column.dropna().unique() if isinstance(each, str) and _guard(each) != each}
    return column.astype(object).map(lambda cell: guarded.get(cell, cell)) if guarded else column


def _guard(cell: object) -> object:
    return f"'{cell}" if isinstance(cell, str) and re.match(LIKE_A_FORMULA, cell) else cell
