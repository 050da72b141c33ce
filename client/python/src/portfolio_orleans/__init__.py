"""Portfolio.Orleans from pandas. Every number comes from the `portfolio` command."""

from ._data import DataSet, check, dataset, generate, prepare
from ._errors import PortfolioError, PortfolioWarning
from ._progress import Progress
from ._rebalance import Rebalance, rebalance
from ._result import Result
from ._run import Plan, run
from ._search import SearchResult, search
from ._settings import settings
from ._study import Status, Study, studies
from ._version import __version__

__all__ = [
    "DataSet",
    "Plan",
    "PortfolioError",
    "PortfolioWarning",
    "Progress",
    "Rebalance",
    "Result",
    "SearchResult",
    "Status",
    "Study",
    "__version__",
    "check",
    "dataset",
    "generate",
    "prepare",
    "rebalance",
    "run",
    "search",
    "settings",
    "studies",
]
