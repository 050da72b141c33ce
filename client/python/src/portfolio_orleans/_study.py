"""Stored studies."""

import os
from dataclasses import dataclass, fields
from typing import Any

import pandas as pd

from ._command import Call, Event
from ._progress import Display, Shown
from ._result import Result
from ._store import Store
from ._values import PathLike, flags, require


@dataclass(frozen=True)
class Status:
    """docs/storage.md lists the states."""

    id: str
    name: str
    state: str
    scenarios: int
    ended: int
    failed: int
    share: float
    on_cluster: bool


class Study:
    """A stored study, by its id or the start of it. `cluster=` or `state=` says where, as for `run`."""

    def __init__(self, id: str, **where: Any) -> None:
        self.id: str = require("A study's id", id, str, "text")
        self._store = Store.take(where)
        self._others = flags(where)

    def __repr__(self) -> str:
        return f"Study({self.id!r})"

    def status(self) -> Status:
        return _status_in(self._ask("status").last("study"))

    def watch(self, progress: Shown = True) -> Status:
        """Follows it on its cluster until it is no longer running. An interrupt ends only the watching."""
        with Display(progress) as display:
            return _status_in(self._ask("status", "--watch", on_progress=display.take).last("study"))

    def result(self, out: PathLike | None = None, *, wait: bool = True, progress: Shown = True, **options: object) -> Result:
        """Fetches its results, with the flags of `portfolio export`. Without `wait`, they may be partial."""
        status = self.status()
        if wait and status.on_cluster and status.state != "finished":
            self.watch(progress)
        folder = os.path.join("results", status.id) if out is None else out
        return Result(self._ask("export", *flags({**options, "out": folder})).last("results"), self._store)

    def cancel(self) -> Status:
        """Stops it, and keeps its finished work."""
        return _status_in(self._ask("cancel").last("study"))

    def delete(self) -> None:
        """Frees the results and data that no other study uses."""
        self._ask("delete")

    def _ask(self, command: str, *arguments: str, **rest: Any) -> Call:
        return self._store.call(command, *self._others, *arguments, "--", self.id, **rest).run()


def study_in(store: Store, id: str) -> Study:
    study = Study(id)
    study._store = store
    return study


def studies(**where: Any) -> pd.DataFrame:
    """The stored studies, from the oldest."""
    store = Store.take(where)
    events = store.call("list", *flags(where)).run().all("study")
    table = pd.DataFrame(events, columns=["id", "name", "state", "submitted", "scenarios", "ended", "failed", "share"])
    table["submitted"] = pd.to_datetime([pd.Timestamp(time) for time in table["submitted"]], utc=True)
    return table.sort_values("submitted", ignore_index=True)


def _status_in(event: Event) -> Status:
    return Status(**{each.name: event[each.name] for each in fields(Status)})
