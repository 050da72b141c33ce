"""What the command says of a stored study."""

from dataclasses import dataclass, field, fields
from typing import Any

import pandas as pd

from ._command import Event


@dataclass(frozen=True)
class Leader:
    """The configuration with the best mean `metric` over its seeds that have ended. It rests on no held-out period."""

    configuration: int
    label: str
    metric: str
    value: float
    seeds: int
    failed_seeds: int


@dataclass(frozen=True)
class Deed:
    """The action is submitted, resumed, cancelled or deleted. The name is a record, and no access control."""

    action: str
    by: str
    at: pd.Timestamp


@dataclass(frozen=True)
class Reveal:
    """Who unsealed a project's held-out periods, and through which study."""

    by: str
    at: pd.Timestamp
    study: str


@dataclass(frozen=True)
class BriefVerdict:
    outcome: str
    p_value: float | None
    trials: int | None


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
    owner: str | None = None
    description: str | None = None
    tags: list[str] = field(default_factory=list, hash=False)
    project: str | None = None
    priority: str = "normal"
    #: The names of its data sets.
    data: list[str] = field(default_factory=list, hash=False)
    seconds_left: float | None = None
    leader: Leader | None = None
    history: list[Deed] = field(default_factory=list, hash=False)
    #: These three are only for a study in a project, and `cancel` leaves them out.
    verdict: BriefVerdict | None = None
    project_verdict: BriefVerdict | None = None
    revealed: Reveal | None = None


def status_in(event: Event) -> Status:
    status: Status = _made(Status, typed(event))
    return status


def reveal_in(record: dict[str, Any]) -> Reveal | None:
    reveal: Reveal | None = _made(Reveal, record.get("revealed"))
    return reveal


def typed(event: Event) -> Event:
    """The same, with its inner objects as the classes above."""
    return {
        **event,
        "leader": _made(Leader, event.get("leader")),
        "history": [_made(Deed, deed) for deed in event.get("history", [])],
        "verdict": _made(BriefVerdict, event.get("verdict")),
        "project_verdict": _made(BriefVerdict, event.get("project_verdict")),
        "revealed": reveal_in(event),
    }


def _made(kind: type[Any], given: dict[str, Any] | None) -> Any:
    if given is None:
        return None
    # A later command may send more fields.
    values = {each.name: given[each.name] for each in fields(kind) if each.name in given}
    if "at" in values:
        values["at"] = pd.Timestamp(values["at"]).tz_convert("UTC")
    return kind(**values)
