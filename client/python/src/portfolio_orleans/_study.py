"""Stored studies."""

import os
from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias, overload

import pandas as pd

from ._command import Call
from ._errors import PortfolioError
from ._progress import Display, Shown
from ._result import Result
from ._status import Status, status_in, typed
from ._store import Store
from ._submission import submit
from ._values import PathLike, flags, require, word_flags

#: Columns may be added at the end.
LISTED = [
    "id", "name", "state", "submitted", "scenarios", "ended", "failed", "share",
    "owner", "description", "tags", "project", "priority", "data", "seconds_left", "leader", "history",
]


class Study:
    """A stored study, by its id, the start of that, or a name that no other has. `cluster=` or `state=` says where."""

    def __init__(self, id: str, **where: Any) -> None:
        self.id: str = require("A study's id", id, str, "text")
        self._store = Store.take(where)
        self._others = flags(where)

    def __repr__(self) -> str:
        return f"Study({self.id!r})"

    def status(self) -> Status:
        return status_in(self._ask("status").last("study"))

    def watch(self, progress: Shown = True) -> Status:
        """Follows it on its cluster until it is no longer running. An interrupt ends only the watching."""
        with Display(progress) as display:
            return status_in(self._ask("status", "--watch", on_progress=display.take).last("study"))

    def show(self) -> str:
        """Its study file, as YAML."""
        return self._ask("show").output

    def result(
        self, out: PathLike | None = None, *, wait: bool = True, reveal: bool = False, progress: Shown = True, **options: object
    ) -> Result:
        """Fetches its results, with the flags of `portfolio export`. Without `wait`, they may be partial.

        `reveal` unseals the held-out periods of its project, for all its studies and for good.
        """
        status = self.status()
        if wait and status.on_cluster and status.state != "finished":
            self.watch(progress)
        folder = os.path.join("results", status.id) if out is None else out
        return Result(self._ask("export", *flags({**options, "out": folder, "reveal": reveal})).last("results"), self._store)

    @overload
    def resume(self, *, detach: Literal[True], **options: Any) -> "Study": ...

    @overload
    def resume(
        self, out: PathLike | None = None, *, detach: Literal[False] = False, progress: Shown = True, **options: Any
    ) -> Result: ...

    def resume(
        self, out: PathLike | None = None, *, detach: bool = False, progress: Shown = True, **options: Any
    ) -> "Result | Study":
        """Goes on with it as `run` would, from what is stored, and with the flags of `portfolio resume`."""
        arguments = flags({**options, "out": out, "detach": detach})
        with Display(progress) as display:
            call = submit(self._call("resume", *arguments, on_progress=display.take), self._store)
        return study_in(self._store, call.last("plan")["id"]) if detach else Result(call.last("results"), self._store)

    def cancel(self) -> Status:
        """Stops it, and keeps its finished work."""
        return status_in(self._ask("cancel").last("study"))

    def delete(self) -> None:
        """Frees the results and data that no other study or project uses."""
        self._ask("delete")

    def _ask(self, command: str, *arguments: str, **rest: Any) -> Call:
        return self._call(command, *arguments, **rest).run()

    def _call(self, command: str, *arguments: str, **rest: Any) -> Call:
        return self._store.call(command, *self._others, *arguments, "--", self.id, **rest)


#: Text is an id, the start of one, or a name.
Named: TypeAlias = Study | Result | str


def study_in(store: Store, id: str) -> Study:
    study = Study(id)
    study._store = store
    return study


def locate(named: Sequence[Named], options: dict[str, Any]) -> tuple[Store, list[str]]:
    """Where they are, and their ids. A Study or a Result knows its store, unless the options name one. Those are removed."""
    for each in named:
        require("A study", each, (Study, Result, str), "an id, a name, a Study or a Result")
    ids = [each if isinstance(each, str) else each.id for each in named]
    known = [each._store for each in named if not isinstance(each, str)]
    is_told = options.get("cluster") is not None or options.get("state") is not None
    store = Store.take(options)
    if is_told or not known:
        return store, ids
    if any(each != known[0] for each in known):
        raise PortfolioError("The studies are in different stores. Give the state= or cluster= that has them both.")
    return known[0], ids


def studies(
    *,
    owner: str | None = None,
    project: str | None = None,
    tag: str | Iterable[str] | None = None,
    status: str | None = None,
    **where: Any,
) -> pd.DataFrame:
    """The stored studies that pass every filter, from the oldest. `status` is a state, such as running."""
    store = Store.take(where)
    filters = word_flags(owner=owner, project=project, tag=tag, status=status)
    events = store.call("list", *filters, *flags(where)).run().all("study")
    table = pd.DataFrame([typed(event) for event in events], columns=LISTED).astype({"seconds_left": "float64"})
    table["submitted"] = pd.to_datetime([pd.Timestamp(time) for time in table["submitted"]], utc=True)
    return table.sort_values("submitted", ignore_index=True)
