"""Turns dated matrices, as pandas holds them, into the command's rows of row, column and value."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, TypeAlias

import pandas as pd

from . import _frames
from ._errors import PortfolioError
from ._frames import Frame

#: Square frames by date; one frame with rows by date and id, as `rolling().cov()` gives; or date, row, column and value.
Matrices: TypeAlias = pd.DataFrame | Mapping[Any, pd.DataFrame]

LONG_FORM = ["date", "row", "column", "value"]


def require_frame(name: str, table: object) -> Frame:
    if not isinstance(table, (pd.DataFrame, pd.Series)):
        raise PortfolioError(f"{name} must be a DataFrame, and is a {type(table).__name__}.")
    if isinstance(table, pd.DataFrame) and table.columns.nlevels > 1:
        raise PortfolioError(f"{name} must have one level of columns, and has {table.columns.nlevels}.")
    return table


def stacked(frame: pd.DataFrame, rows: str, columns: str, values: str) -> pd.DataFrame:
    """One row for each cell. `DataFrame.stack` differs between versions of pandas."""
    return pd.DataFrame({
        rows: frame.index.repeat(frame.shape[1]),
        columns: list(frame.columns) * len(frame),
        values: frame.to_numpy().ravel(),
    })


def one_table(name: str, matrices: Matrices) -> pd.DataFrame:
    dated = [entries.assign(date=date)[LONG_FORM] for date, entries in _by_date(name, matrices)]
    return pd.concat(dated, ignore_index=True) if dated else pd.DataFrame(columns=LONG_FORM)


def write_folder(name: str, matrices: Matrices, folder: Path) -> None:
    folder.mkdir()
    for date, entries in _by_date(name, matrices):
        path = folder / f"{date}.csv"
        if path.exists():
            raise PortfolioError(f"{name} has two matrices for {date}.")
        _frames.write(entries, str(path))


def _by_date(name: str, matrices: Matrices) -> Iterator[tuple[str, pd.DataFrame]]:
    if isinstance(matrices, Mapping):
        pairs = ((date, _entries(name, square)) for date, square in matrices.items())
    elif not isinstance(matrices, pd.DataFrame):
        raise PortfolioError(f"{name} must be a DataFrame, or a mapping of them by date.")
    elif set(LONG_FORM) <= set(matrices.columns):
        pairs = ((date, rows[LONG_FORM[1:]].reset_index(drop=True)) for date, rows in matrices.groupby("date", dropna=False))
    elif matrices.index.nlevels == 2:
        pairs = ((date, _entries(name, square.droplevel(0))) for date, square in matrices.groupby(level=0, dropna=False))
    else:
        raise PortfolioError(f"{name} needs the columns {', '.join(LONG_FORM)}, an index of date and id, or a frame a date.")
    return ((_day(name, date), entries) for date, entries in pairs if not entries.empty)


def _entries(name: str, square: object) -> pd.DataFrame:
    if not isinstance(square, pd.DataFrame):
        raise PortfolioError(f"Each matrix of {name} must be a DataFrame with ids for its index and columns.")
    # An asset that has no history yet is no part of that date's matrix.
    return stacked(square.dropna(how="all").dropna(how="all", axis="columns"), *LONG_FORM[1:])


def _day(name: str, date: Any) -> str:
    """Text must be year first, since pandas would guess the order of any other."""
    try:
        if isinstance(date, pd.Period):
            date = date.end_time
        return f"{pd.to_datetime(str(date)[:len('2007-01-03')], format='%Y-%m-%d'):%Y-%m-%d}"
    except ValueError:
        raise PortfolioError(f"{name} has the date {date!r}. Give a Timestamp, or text such as '2007-01-03'.") from None
