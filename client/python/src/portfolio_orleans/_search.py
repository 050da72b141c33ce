"""Adaptive search: Optuna proposes batches of points, and each batch is one study."""

import contextlib
import importlib.util
import math
import tempfile
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import pandas as pd

from . import _settings, _space
from ._command import FAILED, Event
from ._errors import PortfolioError, warn
from ._progress import Display, Shown
from ._result import Result
from ._run import run_in
from ._space import Point
from ._store import Store
from ._study import Study, study_in
from ._values import PathLike, nested, require

if TYPE_CHECKING:
    from optuna.samplers import BaseSampler

#: Trials times settings. The last study lists every point, and a study's text is limited to 1 MB.
MOST_VALUES = 20_000

NOT_FOR_A_SEARCH = ("sweep", "sample", "sample_seed", "study", "detach", "dry_run")
ONLY_FOR_THE_LAST_STUDY = ("out", "weights", "attribution", "format", "stress")


class SearchResult(Result):
    """One study of every point that was tried, so that the verdict counts them all."""

    def __init__(self, event: Event, store: Store, trials: pd.DataFrame, batches: list[Study]) -> None:
        super().__init__(event, store)
        #: In the order of asking: each one's batch, its configuration here, and the value that the sampler was told.
        self.trials = trials
        #: The studies that ran the batches. Until they are deleted too, their scenarios stay in the store.
        self.batches = batches


def search(
    data: PathLike | None,
    space: Mapping[str, object],
    trials: int = 200,
    *,
    batch: int = 20,
    seed: int | None = 1,
    sampler: "BaseSampler | None" = None,
    progress: Shown = True,
    **options: Any,
) -> SearchResult:
    """Looks for the settings with the highest `rank_by`, over the periods up to any `hold_out`.

    `space` maps a setting to `(from, to)`, `(from, to, "log")`, a list of values or of groups, or one of Optuna's
    distributions. `seed` is the sampler's. The other keywords are those of `run`.
    """
    _check(trials, batch, seed, sampler, options)
    known = _settings.settings()
    axes = _space.axes_of(space, whole=set(known.index[known["whole"]]))
    if trials * len(axes) > MOST_VALUES:
        raise PortfolioError(f"A search over {len(axes)} settings may have {MOST_VALUES // len(axes):,} trials at most.")
    store = Store.take(options)
    # An iterator would be spent after the first batch.
    lists = {name: nested(name, options[name]) for name in ("seeds", "tags") if options.get(name) is not None}
    studies = _Studies(store, {"name": "search", **options, "data": data, **lists})
    for axis in axes:
        studies.require_distinct(axis)
    with Display(progress) as display:
        asked = _explore(axes, trials, batch, sampler or _default_sampler(batch, seed), studies, display)
    if not studies.scores:
        raise studies.refusals[asked[-1]]
    if studies.refusals:
        warn(f"{len(studies.refusals):,} of the points could not be run. The first: {next(iter(studies.refusals.values()))}")
    event = run_in(store, {**studies.options, "sweep": _sweep_of(list(studies.scores))}).last("results")
    numbers = {point: number for number, point in enumerate(studies.scores, start=1)}
    table = pd.DataFrame({
        "batch": [1 + trial // batch for trial in range(trials)],
        "configuration": [numbers.get(point, math.nan) for point in asked],
        "value": [studies.scores.get(point, math.nan) for point in asked],
    })
    result = SearchResult(event, store, table, studies.batches)
    _require_all(result, len(numbers))
    if result.significant and result.record["hold_out"] is None and len(studies.batches) > 1:
        warn("Later points were chosen where earlier ones did well, so the p-value may be too small. Check with hold_out.")
    return result


class _Studies:
    """Runs each new point once, and keeps its score: NaN for one that has no rank or has failed."""

    def __init__(self, store: Store, options: dict[str, Any]) -> None:
        self.options = options
        self.scores: dict[Point, float] = {}
        self.refusals: dict[Point, PortfolioError] = {}
        self.batches: list[Study] = []
        self._store = store
        self._judged: object = None

    def require_distinct(self, axis: _space.Axis) -> None:
        """Groups that give different settings can come to the same. That must show before any work is done."""
        groups = [choice for choice in axis.choices or [] if isinstance(choice, dict)]
        if len({frozenset(group) for group in groups}) < 2:
            return
        try:
            call = run_in(self._store, {**self.options, "sweep": {axis.name: groups}, "dry_run": True}, warns=False)
        except PortfolioError:
            # Without the other axes it may be no study. If it is none with them either, the first batch says so.
            return
        if call.last("plan")["configurations"] < len(groups):
            raise PortfolioError(f"Two groups of {axis.name} come to the same settings, as one gives only what is so anyway.")

    def run(self, points: Sequence[Point], display: Display) -> None:
        new = [point for point in dict.fromkeys(points) if point not in self.scores and point not in self.refusals]
        if not new:
            return
        try:
            self._score(new, display)
        except PortfolioError as problem:
            if not problem.configurations:
                raise
            self.refusals.update({new[number - 1]: problem for number in problem.configurations})
            self.run(new, display)

    def _score(self, points: list[Point], display: Display) -> None:
        if self.options.get("stress") is not None and not self.batches:
            # A stress that is refused must not wait for the whole search.
            run_in(self._store, {**self.options, "sweep": _sweep_of(points), "dry_run": True}, warns=False)
        options = {name: value for name, value in self.options.items() if name not in ONLY_FOR_THE_LAST_STUDY}
        with tempfile.TemporaryDirectory() as folder:
            options.update(name=f"{options['name']}, batch {len(self.batches) + 1}", sweep=_sweep_of(points), out=folder)
            # The last study gives every warning that still holds.
            call = run_in(self._store, options, warns=False, on_progress=display.take)
            result = Result(call.last("results"), self._store)
            # This table, unlike the summary, is of the judged periods alone.
            table = result.configurations
        _require_all(result, len(points))
        self._judged = self._judged or result.record["judged"]
        if result.record["judged"] != self._judged or self._judged is None:
            raise PortfolioError("The points run over different dates, so they cannot be compared. Give them one window.")
        sound = table[table["rank"].notna() & (table["failed_seeds"] == 0)]
        scores = dict(zip(sound["configuration"], sound[f"{result.record['rank_by']}_mean"]))
        self.scores.update({point: scores.get(number, math.nan) for number, point in enumerate(points, start=1)})
        self.batches.append(study_in(self._store, result.id))


def _explore(
    axes: list[_space.Axis], trials: int, batch: int, sampler: "BaseSampler", studies: _Studies, display: Display
) -> list[Point]:
    import optuna

    asked: list[Point] = []
    distributions = {axis.name: axis.distribution for axis in axes}
    with _quiet_optuna():
        study = optuna.create_study(direction="maximize", sampler=sampler)
    while len(asked) < trials:
        with _quiet_optuna():
            open_trials = [study.ask(distributions) for _ in range(min(batch, trials - len(asked)))]
        points = [_space.point_at(axes, trial.params) for trial in open_trials]
        display.batch = (1 + len(asked) // batch, math.ceil(trials / batch))
        studies.run(points, display)
        with _quiet_optuna():
            for trial, point in zip(open_trials, points):
                score = studies.scores.get(point, math.nan)
                # A sampler learns to avoid a pruned point, where it would ignore a failed one.
                if math.isnan(score):
                    study.tell(trial, state=optuna.trial.TrialState.PRUNED)
                else:
                    study.tell(trial, score)
        asked += points
    return asked


def _default_sampler(batch: int, seed: int | None) -> "BaseSampler":
    from optuna.samplers import TPESampler

    with _quiet_optuna():
        # The constant liar keeps a batch's points apart, though none of them has a value yet.
        return TPESampler(seed=seed, n_startup_trials=max(batch, 10), multivariate=True, constant_liar=True)


@contextlib.contextmanager
def _quiet_optuna() -> Iterator[None]:
    import optuna

    verbosity = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
            yield
    finally:
        optuna.logging.set_verbosity(verbosity)


def _check(trials: int, batch: int, seed: int | None, sampler: object, options: Mapping[str, object]) -> None:
    if importlib.util.find_spec("optuna") is None:
        raise PortfolioError("search needs Optuna. Install it with 'pip install optuna'.", FAILED)
    from optuna.samplers import BaseSampler

    if sampler is not None:
        require("sampler", sampler, BaseSampler, "an instance of one of Optuna's samplers")
    if seed is not None and not (pd.api.types.is_integer(seed) and 0 <= seed < 2 ** 32):
        raise PortfolioError("seed must be a whole number from 0, or None.")
    _settings.refuse_among(options)
    if not all(pd.api.types.is_integer(count) and count > 0 for count in (trials, batch)):
        raise PortfolioError("trials and batch must be whole numbers above 0.")
    for name in NOT_FOR_A_SEARCH:
        if options.get(name):
            raise PortfolioError(f"search chooses its own points and waits for them, so it takes no {name}.")


def _sweep_of(points: list[Point]) -> dict[str, object]:
    return {"point": [dict(point) for point in points]}


def _require_all(result: Result, points: int) -> None:
    """Scores are matched to points by their numbers."""
    if result.record["configurations"] != points:
        raise PortfolioError("Some points of the space come to the same settings on this data. Remove the repeats.")
