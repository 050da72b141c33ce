"""Portfolio.Orleans from pandas. Every number comes from the `portfolio` command."""

from ._compare import compare
from ._data import DataSet, check, dataset, generate, prepare
from ._errors import PortfolioError, PortfolioWarning
from ._progress import Progress
from ._project import Verdict, delete_project, verdict
from ._rebalance import Rebalance, rebalance
from ._result import Result
from ._run import Plan, run
from ._search import SearchResult, search
from ._settings import settings
from ._status import BriefVerdict, Deed, Leader, Reveal, Status
from ._study import Study, studies
from ._version import __version__

__all__ = [
    "BriefVerdict",
    "DataSet",
    "Deed",
    "Leader",
    "Plan",
    "PortfolioError",
    "PortfolioWarning",
    "Progress",
    "Rebalance",
    "Result",
    "Reveal",
    "SearchResult",
    "Status",
    "Study",
    "Verdict",
    "__version__",
    "check",
    "compare",
    "dataset",
    "delete_project",
    "generate",
    "prepare",
    "rebalance",
    "run",
    "search",
    "settings",
    "studies",
    "verdict",
]
