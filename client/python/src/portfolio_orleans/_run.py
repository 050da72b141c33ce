"""Runs studies."""

import json
import os
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, overload

from . import _frames, _settings
from ._command import Call
from ._errors import PortfolioError
from ._progress import Display, Shown
from ._result import Result
from ._store import Store
from ._study import Study, study_in
from ._submission import submit
from ._values import PathLike, flags, nested, path

#: Every other key of a study is a flag too.
STUDY_KEYS = (
    "name", "settings", "sweep", "seeds", "sample", "sample_seed", "hold_out", "rank_by", "stress",
    "owner", "description", "tags", "project", "priority",
)


@dataclass(frozen=True)
class Plan:
    """What a study would run. `stored` counts the scenarios that need no more work."""

    id: str
    scenarios: int
    configurations: int
    seeds: int
    periods: int
    stored: int


@overload
def run(data: PathLike | None = None, *, detach: Literal[True], dry_run: Literal[False] = False, **options: Any) -> Study: ...


@overload
def run(data: PathLike | None = None, *, dry_run: Literal[True], **options: Any) -> Plan: ...


@overload
def run(
    data: PathLike | None = None,
    *,
    sweep: Mapping[str, object] | None = None,
    settings: Mapping[str, object] | None = None,
    seeds: int | Iterable[int] | None = None,
    stress: Mapping[str, Mapping[str, object]] | str | None = None,
    holdings: _frames.Holdings | None = None,
    study: PathLike | None = None,
    progress: Shown = True,
    detach: Literal[False] = False,
    dry_run: Literal[False] = False,
    **options: Any,
) -> Result: ...


def run(
    data: PathLike | None = None, *, detach: bool = False, dry_run: bool = False, progress: Shown = True, **options: Any
) -> Result | Study | Plan:
    """Runs a study, or goes on with it. An interrupt stops the work and keeps it, unless a cluster was already running it.

    Each key of a study is a keyword: `sweep`, `settings`, `seeds`, `hold_out`, `project`, `tags` and so on. `study` names a
    file in their place. So is each flag of `portfolio run`: `out`, `holdings`, `cluster`, `state`, `workers` and so on.
    `detach=True` returns a `Study` at once, and `dry_run=True` a `Plan`. `progress` may be False, or a function.
    """
    store = Store.take(options)
    _settings.refuse_among(options)
    with Display(progress) as display:
        call = run_in(store, {**options, "data": data, "detach": detach, "dry_run": dry_run}, on_progress=display.take)
    plan = call.last("plan")
    if dry_run:
        stored = call.last("stored")["scenarios"]
        return Plan(plan["id"], plan["scenarios"], plan["configurations"], plan["seeds"], plan["periods"], stored)
    return study_in(store, plan["id"]) if detach else Result(call.last("results"), store)


def run_in(store: Store, options: Mapping[str, Any], **rest: Any) -> Call:
    given = {name: value for name, value in options.items() if value is not None}
    keys = {name: given.pop(name) for name in STUDY_KEYS if name in given}
    file = path("study", given.pop("study")) if "study" in given else None
    if "settings" in keys:
        keys["settings"] = _settings.as_mapping(keys["settings"])
    keys = nested("study", keys)
    if "data" in given and _sweeps_data(keys.get("sweep")):
        raise PortfolioError("data is swept, so it cannot also be given as the first argument. Give None there.")
    with tempfile.TemporaryDirectory() as scratch:
        given["holdings"] = _frames.holdings_file(given.get("holdings"), scratch)
        arguments = ["-"] if file is None else _over_file(file, keys)
        # JSON is YAML.
        study = json.dumps(keys, ensure_ascii=False) if file is None else ""
        return submit(store.call("run", *flags(given), *arguments, standard_input=study, scratch=scratch, **rest), store)


def _sweeps_data(sweep: object) -> bool:
    if isinstance(sweep, list):
        return any(map(_sweeps_data, sweep))
    return isinstance(sweep, dict) and ("data" in sweep or any(map(_sweeps_data, sweep.values())))


def _over_file(file: str, keys: dict[str, Any]) -> Sequence[str]:
    arguments = [*_settings.set_flags(keys.pop("settings", None)), *flags({"seeds": keys.pop("seeds", None)})]
    if keys:
        raise PortfolioError(f"With a study file, give {' and '.join(keys)} in that file.")
    return [*arguments, os.path.join(os.curdir, file) if file.startswith("-") else file]
