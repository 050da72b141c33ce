"""One rebalance."""

import datetime
import json
import tempfile
from collections.abc import Mapping
from typing import Any

import pandas as pd

from . import _frames, _settings
from ._command import Call
from ._values import PathLike, flags


class Rebalance:
    """A portfolio with its proof. `record` has all that `portfolio rebalance --json` gives."""

    def __init__(self, record: dict[str, Any]) -> None:
        self.record = record
        self.date = pd.Timestamp(record["date"])
        self.status: str = record["status"]
        self.objective: float = record["objective"]
        self.lower_bound: float | None = record["lower_bound"]
        self.positions = _by_asset(record["positions"], "weight", "previous_weight", "trade")
        #: The limits that bind, and what each costs in basis points.
        self.binding = pd.DataFrame(record["binding"], columns=["limit", "setting", "cost_bp"])
        #: In shares. None without `fund_size` and a `price` column.
        self.orders = None if "orders" not in record else _by_asset(
            record["orders"], "shares", "price", "value", "rounded_weight", "target_weight"
        )

    @property
    def weights(self) -> "pd.Series[float]":
        """Of the assets that are held. They can be the next `holdings`."""
        return self.positions.loc[self.positions["weight"] != 0, "weight"]

    @property
    def trades(self) -> "pd.Series[float]":
        return self.positions.loc[self.positions["trade"] != 0, "trade"]

    def __repr__(self) -> str:
        return "{date}: {status}, with {names} names and a turnover of {turnover:.2%}.".format(**self.record)

    def _repr_html_(self) -> str:
        return f"<p>{self!r}</p>{self.positions.to_html(max_rows=20)}"


def rebalance(
    data: PathLike,
    date: str | datetime.date,
    *,
    holdings: _frames.Holdings | None = None,
    settings: Mapping[str, object] | None = None,
    **options: object,
) -> Rebalance:
    """Chooses one date's portfolio. Each flag of `portfolio rebalance` is a keyword."""
    _settings.refuse_among(options)
    with tempfile.TemporaryDirectory() as scratch:
        given = {**options, "data": data, "date": date, "holdings": _frames.holdings_file(holdings, scratch), "json": True}
        call = Call(["rebalance", *flags(given), *_settings.set_flags(settings)], scratch=scratch).run()
    return Rebalance(json.loads(call.output))


def _by_asset(rows: list[dict[str, Any]], *numbers: str) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=["asset", *numbers]).set_index("asset").astype("float64")
