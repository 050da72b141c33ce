"""A search space, from the forms that `sweep` has to Optuna's distributions, and back to settings."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ._errors import PortfolioError
from ._values import nested, text

if TYPE_CHECKING:
    from optuna.distributions import BaseDistribution

RANGE_KEYS = ("from", "to", "scale", "step")
DIGITS = 4

#: Settings and their values, as the command takes them.
Point = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Axis:
    name: str
    distribution: "BaseDistribution"
    #: For a list. Optuna is given their numbers, since it takes no mappings or dates.
    choices: list[Any] | None = None

    def settings(self, drawn: Any) -> dict[str, str]:
        from optuna.distributions import FloatDistribution

        if self.choices is not None:
            choice = self.choices[drawn]
            return choice if isinstance(choice, dict) else {self.name: choice}
        if isinstance(self.distribution, FloatDistribution):
            drawn = _rounded(drawn, self.distribution.low, self.distribution.high, self.distribution.step)
        return {self.name: text(self.name, drawn)}


def axes_of(space: Mapping[str, object], whole: Collection[str]) -> list[Axis]:
    if not isinstance(space, Mapping) or not space or not all(isinstance(name, str) for name in space):
        raise PortfolioError("The space must map settings to ranges or lists, as in {'lambda': (0.1, 10, 'log')}.")
    return [_axis(name, given, name.lower().replace("-", "_").replace(" ", "_") in whole) for name, given in space.items()]


def point_at(axes: list[Axis], drawn: Mapping[str, object]) -> Point:
    pairs = [pair for axis in axes for pair in axis.settings(drawn[axis.name]).items()]
    if len(dict(pairs)) < len(pairs):
        raise PortfolioError("The space gives a setting twice.")
    return tuple(pairs)


def _axis(name: str, given: object, is_whole: bool) -> Axis:
    from optuna.distributions import BaseDistribution, CategoricalDistribution

    if isinstance(given, BaseDistribution):
        return Axis(name, given)
    if isinstance(given, tuple) and len(given) in (2, 3) and not any(isinstance(end, (str, Mapping)) for end in given[:2]):
        given = dict(zip(RANGE_KEYS, given))
    if isinstance(given, Mapping):
        return Axis(name, _range(name, given, is_whole))
    choices = nested(name, given) if isinstance(given, Iterable) else None
    if not isinstance(choices, list) or not choices:
        raise PortfolioError(f"{name} needs a range, such as (0.1, 10), or a list of values. Fix one value with settings=.")
    return Axis(name, CategoricalDistribution(range(len(choices))), choices)


def _range(name: str, given: Mapping[str, Any], is_whole: bool) -> "BaseDistribution":
    from optuna.distributions import FloatDistribution, IntDistribution

    scale = given.get("scale", "linear")
    if not {"from", "to"} <= set(given) <= set(RANGE_KEYS) or scale not in ("linear", "log"):
        raise PortfolioError(
            f"The range of {name} needs 'from' and 'to', and may have 'step' or a 'scale' of 'log'. "
            "A tuple is (from, to) or (from, to, 'log'). Give values to choose from as a list."
        )
    try:
        low, high = float(given["from"]), float(given["to"])
        if not -math.inf < low < high < math.inf:
            raise ValueError("'from' must be a number below 'to'")
        if is_whole and given.get("step", 1) % 1:
            raise ValueError("it takes whole numbers, so its step must be one")
        if is_whole:
            return IntDistribution(math.ceil(low), math.floor(high), log=scale == "log", step=int(given.get("step", 1)))
        return FloatDistribution(low, high, log=scale == "log", step=given.get("step"))
    except (TypeError, ValueError) as problem:
        raise PortfolioError(f"The range of {name} is not valid: {problem}") from None


def _rounded(value: float, low: float, high: float, step: float | None) -> float:
    """To a number that one would type, which also keeps a search the same where the sampler's last bits differ."""
    if step is not None or low == high:
        return float(f"{value:.12g}")
    digits = DIGITS + max(0, math.floor(math.log10(max(-low, high) / (high - low))))
    return min(max(float(f"{value:.{digits}g}"), low), high)
