"""Projects: studies that are judged together."""

import json
from typing import Any

from ._status import reveal_in
from ._store import Store
from ._values import flags, word_flags


class Verdict:
    """All that a project has tried, judged as one study. `record` has the keys of study.json."""

    def __init__(self, record: dict[str, Any]) -> None:
        self.record = record
        self.project: str = record["project"]
        self.outcome: str = record["outcome"]
        #: What to believe, in plain words that start with the outcome.
        self.verdict: str = record["verdict"]
        self.significant = bool(record["significant"])
        self.p_value: float | None = record["p_value"]
        self.trials: int | None = record["trials"]
        self.sealed: bool = record["sealed"]
        self.revealed = reveal_in(record)

    def __repr__(self) -> str:
        return f"{self.verdict} (Project {self.project})"


def verdict(project: str, **where: Any) -> Verdict:
    """Tests every distinct configuration of a project together, those of deleted studies included."""
    store = Store.take(where)
    return Verdict(json.loads(store.call("verdict", *word_flags(project=project), "--json", *flags(where)).run().output))


def delete_project(name: str, **where: Any) -> None:
    """Frees a project's record, and what it keeps of deleted studies. Its other studies stay."""
    store = Store.take(where)
    store.call("delete", *word_flags(project=name), *flags(where)).run()
