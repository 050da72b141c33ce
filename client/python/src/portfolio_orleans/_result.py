"""A study's results."""

import contextlib
import html
import json
import os
import tempfile
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from . import _tables
from ._command import FAILED, Event
from ._errors import PortfolioError, warn
from ._store import Store

ONLY_ON_REQUEST = ("weights", "attribution")
REPORT = "report.html"


class Result:
    """Each table is read when it is first used. One that the folder lacks is fetched from the store."""

    def __init__(self, event: Event, store: Store) -> None:
        self.id: str = event["id"]
        self.folder = Path(event["folder"])
        #: no_verdict, could_be_luck, significant, held_up or did_not_hold.
        self.outcome: str = event["outcome"]
        #: What to believe, in plain words that start with the outcome.
        self.verdict: str = event["verdict"]
        #: All of study.json.
        self.record: dict[str, Any] = json.loads((self.folder / "study.json").read_text(encoding="utf-8"))
        self._store = store
        self._tables: dict[str, Event] = event["tables"]
        self._stamps = {name: _stamp(self.folder / name) for name in (REPORT, *(each["file"] for each in self._tables.values()))}

    @property
    def significant(self) -> bool:
        return bool(self.record["significant"])

    @property
    def p_value(self) -> float | None:
        """How often luck alone gives a result this strong. None for too few periods."""
        value: float | None = self.record["p_value"]
        return value

    @property
    def sealed(self) -> bool:
        """Whether its project keeps the held-out periods out of all of this."""
        return bool(self.record["sealed"])

    @property
    def best(self) -> "pd.Series[Any] | None":
        """The winner's row of `configurations`. It will do as `settings=`."""
        rows = self.configurations[self.configurations["rank"] == 1]
        if rows.empty:
            # Otherwise a rebalance could trade on the defaults in silence.
            warn(f"Study {self.id} has no winner, so best is None. As settings=, that means the defaults.")
            return None
        return rows.iloc[0]

    @property
    def robust(self) -> "pd.Series[Any] | None":
        """The row of `configurations` with the least worst regret. None without stresses."""
        rows = self.configurations[self.configurations["configuration"] == self.record["robust_configuration"]]
        return None if rows.empty else rows.iloc[0]

    @property
    def report(self) -> Path:
        if not self._has(REPORT):
            raise PortfolioError(f"{self.folder} no longer has this report. Study({self.id!r}).result() writes it.", FAILED)
        return self.folder / REPORT

    @cached_property
    def summary(self) -> pd.DataFrame:
        return self._table("summary")

    @cached_property
    def configurations(self) -> pd.DataFrame:
        return self._table("configurations")

    @cached_property
    def stresses(self) -> pd.DataFrame:
        """A row for each stress and configuration, so none without stresses."""
        if not self.record["stresses"]:
            return pd.DataFrame(columns=["stress", "configuration", "change", "regret", "win_share"])
        return self._table("stresses")

    @cached_property
    def periods(self) -> pd.DataFrame:
        return self._table("periods")

    @cached_property
    def weights(self) -> pd.DataFrame:
        return self._table("weights")

    @cached_property
    def attribution(self) -> pd.DataFrame:
        return self._table("attribution")

    def __repr__(self) -> str:
        return f"{self.verdict} (Study {self.id})"

    def _repr_html_(self) -> str:
        with self._export_with(REPORT) as result:
            page = result.report.read_text(encoding="utf-8")
        return (
            f"<p>{html.escape(self.verdict)}</p>"
            f'<iframe title="Study report" sandbox="allow-scripts" srcdoc="{html.escape(page)}" '
            'style="width: 100%; height: 720px; border: 1px solid #ccc"></iframe>'
        )

    def _table(self, name: str) -> pd.DataFrame:
        with self._export_with(f"{name}.csv", *([f"--{name}"] if name in ONLY_ON_REQUEST else [])) as result:
            return _tables.read(result.folder / f"{name}.csv", result._tables[name]["columns"])

    def _has(self, file: str) -> bool:
        """A later study may have been written to the same folder."""
        return file in self._stamps and self._stamps[file] == _stamp(self.folder / file)

    @contextlib.contextmanager
    def _export_with(self, file: str, *flags: str) -> Iterator["Result"]:
        if self._has(file):
            yield self
            return
        with tempfile.TemporaryDirectory() as scratch:
            call = self._store.call("export", self.id, f"--out={scratch}", *flags, warns=False).run()
            again = Result(call.last("results"), self._store)
            if again.record["scenarios_ended"] != self.record["scenarios_ended"] or again.sealed != self.sealed:
                raise PortfolioError(
                    f"Study {self.id} has changed since this result was fetched, so {file} would not match it. "
                    "Fetch it again, with weights=True or attribution=True if you need those.",
                    FAILED,
                )
            yield again


def _stamp(path: Path) -> tuple[int, ...] | None:
    try:
        facts = os.stat(path)
    except OSError:
        return None
    return facts.st_ino, facts.st_size, facts.st_mtime_ns
