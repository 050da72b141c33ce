"""One rebalance."""

import datetime
import json
import os
import tempfile
from collections.abc import Mapping
from typing import Any

import pandas as pd

from . import _frames, _settings
from ._command import Call
from ._errors import warn
from ._study import Named, locate
from ._values import PathLike, flags, path, word_flags


class Rebalance:
    """A portfolio with its status and gap. `record` has all that `portfolio rebalance --json` gives."""

    def __init__(self, record: dict[str, Any]) -> None:
        self.record = record
        self.date = pd.Timestamp(record["date"])
        self.status: str = record["status"]
        self.objective: float = record["objective"]
        self.lower_bound: float | None = record["lower_bound"]
        #: The id and the number that its settings came from. None without `study`.
        self.study: str | None = record.get("study")
        self.configuration: int | None = record.get("configuration")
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
    data: PathLike | None = None,
    date: str | datetime.date | None = None,
    *,
    study: Named | None = None,
    configuration: int | str | None = None,
    holdings: "_frames.Holdings | Rebalance | None" = None,
    drift: bool = False,
    settings: "Mapping[str, object] | pd.Series[Any] | None" = None,
    **options: object,
) -> Rebalance:
    """Chooses the portfolio of one `date`, which may be "latest". Each flag of `portfolio rebalance` is a keyword.

    `study` gives all the settings of its best `configuration`, or of the one with that number, and its data unless
    `data` is given. `settings` go over them. `drift` first moves `holdings` with the returns since their date.
    """
    _settings.refuse_among(options)
    _warn_of_other_data(data, settings)
    if isinstance(holdings, Rebalance):
        # All in cash, there is nothing to move.
        drift = drift and not holdings.weights.empty
        if drift and options.get("holdings_date") is None:
            options["holdings_date"] = holdings.date
        holdings = holdings.weights
    store, ids = (None, []) if study is None else locate([study], options)
    with tempfile.TemporaryDirectory() as scratch:
        given = {
            **options, "data": data, "date": date, "configuration": configuration,
            "holdings": _frames.holdings_file(holdings, scratch), "drift": drift, "json": True,
        }
        arguments = [*flags(given), *word_flags(study=ids), *_settings.set_flags(settings)]
        if store is None:
            call = Call(["rebalance", *arguments], scratch=scratch)
        else:
            call = store.call("rebalance", *arguments, scratch=scratch)
        return Rebalance(json.loads(call.run().output))


def _warn_of_other_data(data: PathLike | None, settings: object) -> None:
    own = _settings.data_of(settings)
    if own is not None and data is not None and os.path.abspath(own) != os.path.abspath(path("data", data)):
        warn(f"These settings ran on the data {own}, and this rebalance uses {path('data', data)}.")


def _by_asset(rows: list[dict[str, Any]], *numbers: str) -> pd.DataFrame:
    return pd.DataFrame(rows, columns=["asset", *numbers]).set_index("asset").astype("float64")
