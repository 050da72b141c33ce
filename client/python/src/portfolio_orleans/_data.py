"""Makes and checks data sets."""

import filecmp
import os
import re
import shutil
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from . import _frames, _risk, _tables
from ._command import FAILED, Call
from ._errors import PortfolioError
from ._frames import Frame, Table
from ._values import PAIRED, PathLike, flags, path, require, text, word_flags

QUALITY_COLUMNS = {"kind": "text", "asset": "text", "date": "date", "size": "number", "message": "text"}
TABLES_BY_ASSET = ("assets", "corrections", "membership")
FILES_OF_A_DATA_SET = ("universe.csv", "returns.csv", "exposures.csv", "factor_covariance.csv", "covariance/????-??-??.csv")


@dataclass(frozen=True)
class DataSet:
    """A data set's folder. It can stand wherever a path can."""

    path: Path

    def __fspath__(self) -> str:
        return str(self.path)

    @property
    def quality(self) -> pd.DataFrame:
        """Every warning that it was prepared with."""
        file = self.path / "quality.csv"
        return _tables.read(file, QUALITY_COLUMNS) if file.exists() else pd.DataFrame(columns=list(QUALITY_COLUMNS))


def prepare(
    prices: Table | None = None,
    *,
    out: PathLike,
    columns: Mapping[str, Table] | None = None,
    signals: Mapping[str, str] | None = None,
    scores: Mapping[str, Table] | None = None,
    factor: str | Sequence[str] | None = None,
    **options: object,
) -> DataSet:
    """Builds a data set from prices, or from `returns=`.

    Each flag of `portfolio prepare` is a keyword, such as `trade_lag=1`. Where the flag takes a file, a frame will do.
    `columns` and `scores` have further panels, and `signals` such text as "momentum:6:1", by the names that settings will use.
    """
    folder = Path(path("out", out)).absolute()
    with tempfile.TemporaryDirectory() as scratch:
        files = {name: _input_file(name, value, scratch) for name, value in {"prices": prices, **options}.items()}
        arguments = ["prepare", *flags({**files, "out": out}), *word_flags(factor=factor)]
        arguments += _panel_flags("column", _by_name("columns", columns, "panels"), scratch)
        arguments += _panel_flags("scores", _by_name("scores", scores, "panels"), scratch)
        arguments += [f"--signal={name}={text(name, kind)}" for name, kind in _by_name("signals", signals, "signals").items()]
        if options.get("decimal") and os.listdir(scratch):
            raise PortfolioError("decimal would apply to the frames too. Read the file that needs it into a frame.")
        Call(arguments, scratch=scratch).run()
    return DataSet(folder)


def _by_name(keyword: str, given: object, values: str) -> dict[str, Any]:
    named = {} if given is None else dict(require(keyword, given, Mapping, f"a dict of {values} by name"))
    for name in named:
        if "=" in require("A column's name", name, str, "text"):
            raise PortfolioError(f"The column {name!r} needs a name with no '='.")
    return named


def _panel_flags(flag: str, panels: Mapping[str, Any], folder: str) -> list[str]:
    arguments = []
    for number, (name, panel) in enumerate(panels.items(), start=1):
        file = _frames.as_file(_frames.nameless(panel), folder, f"{flag}-{number}-" + re.sub(r"\W", "_", name)[:40])
        arguments.append(f"--{flag}={name}={path(name, file)}")
    return arguments


def _input_file(name: str, value: object, folder: str) -> object:
    if name in PAIRED:
        return value
    table = _frames.nameless(value) if name in ("alpha", "caps", "benchmark") else value
    return _frames.as_file(table, folder, name, _frames.BY_ASSET if name in TABLES_BY_ASSET else _frames.BY_DATE)


def generate(out: PathLike, **options: object) -> DataSet:
    """Writes a synthetic market. It takes `assets`, `periods`, `seed`, `skill` and `overwrite`."""
    Call(["generate", *flags({**options, "out": out})]).run()
    return DataSet(Path(path("out", out)).absolute())


def check(data: PathLike, **options: object) -> str:
    """Describes a data set, warns of what is odd in it, and raises its errors."""
    return Call(["check", *flags({**options, "data": data})]).run().output


def dataset(
    universe: Frame,
    returns: Frame | None = None,
    *,
    out: PathLike,
    exposures: Frame | None = None,
    factor_covariance: _risk.Matrices | None = None,
    covariances: _risk.Matrices | None = None,
    missing_risk: str | None = None,
    overwrite: bool = False,
) -> DataSet:
    """Writes a team's own tables as a data set, once they have passed `check`.

    Risk is `exposures`, with or without `factor_covariance`, or else `covariances`. `missing_risk` is for that check, and
    must be given to `run` too.
    """
    folder = Path(path("out", out)).absolute()
    if (exposures is None) == (covariances is None):
        raise PortfolioError("Give the risk either as exposures or as covariances.")
    tables = {
        "universe": _risk.require_frame("universe", universe),
        "returns": None if returns is None else _long_returns(_risk.require_frame("returns", returns)),
        "exposures": None if exposures is None else _risk.require_frame("exposures", exposures),
        "factor_covariance": None if factor_covariance is None else _risk.one_table("factor_covariance", factor_covariance),
    }
    with tempfile.TemporaryDirectory() as scratch:
        for name, table in tables.items():
            _frames.as_file(table, scratch, name)
        if covariances is not None:
            _risk.write_folder("covariances", covariances, Path(scratch, "covariance"))
        Call(["check", *flags({"data": scratch, "missing_risk": missing_risk})], scratch=scratch).run()
        try:
            _move_in(Path(scratch), folder, overwrite)
        except OSError as problem:
            raise PortfolioError(f"The data set could not be written to {folder}: {problem}", FAILED) from problem
    return DataSet(folder)


def _long_returns(returns: Frame) -> Any:
    if isinstance(returns, pd.Series):
        return returns.rename("return")
    if returns.index.nlevels > 1 or not _frames.is_all_numbers(returns) or "return" in returns.columns:
        return returns
    return _risk.stacked(returns, "date", "asset", "return").dropna(subset=["return"])


def _move_in(source: Path, folder: Path, overwrite: bool) -> None:
    new, old = _files_in(source), _files_in(folder)
    if new == old and all(filecmp.cmp(source / name, folder / name, shallow=False) for name in new):
        return
    if old and not overwrite:
        raise PortfolioError(f"{folder} has another data set. Choose another out, or replace it with overwrite=True.")
    folder.mkdir(parents=True, exist_ok=True)
    # Nothing old goes until all that is new is on its disk. With no universe meanwhile, a mix of the two cannot be read.
    with tempfile.TemporaryDirectory(dir=folder) as staging:
        shutil.copytree(source, staging, dirs_exist_ok=True)
        for name in old:
            (folder / name).unlink()
        if _is_our_quality(folder / "quality.csv"):
            (folder / "quality.csv").unlink()
        if (folder / "covariance").is_dir() and not any((folder / "covariance").iterdir()):
            (folder / "covariance").rmdir()
        for name in reversed(new):
            (folder / name).parent.mkdir(exist_ok=True)
            os.replace(Path(staging, name), folder / name)


def _files_in(folder: Path) -> list[Path]:
    return [file.relative_to(folder) for pattern in FILES_OF_A_DATA_SET for file in sorted(folder.glob(pattern))]


def _is_our_quality(file: Path) -> bool:
    return file.is_file() and file.read_bytes().startswith(",".join(QUALITY_COLUMNS).encode())
