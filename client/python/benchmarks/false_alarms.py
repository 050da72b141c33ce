"""How often the verdict of a search is fooled by a market with no skill and no costs: python3 false_alarms.py"""

import tempfile
import warnings

import portfolio_orleans as po

MARKETS = 60
SPACE = {"lambda": (0.1, 50, "log"), "blend.value": (-3, 3), "alpha_lag": (0, 12), "turnover_penalty": (0.0001, 0.02, "log")}
SETTINGS = {
    "trading_cost": 0, "min_names": 8, "max_names": 20, "max_active_weight": None, "min_active_share": None,
    "min_tracking_error": None, "max_tracking_error": None,
}


def is_fooled(seed):
    with tempfile.TemporaryDirectory() as folder:
        data = po.generate(f"{folder}/data", assets=60, skill=0, seed=seed)
        return po.search(data, SPACE, trials=100, settings=SETTINGS, state=folder, out=folder, progress=False).significant


if __name__ == "__main__":
    warnings.simplefilter("ignore", po.PortfolioWarning)
    print(f"{sum(map(is_fooled, range(1, MARKETS + 1)))} of {MARKETS} are significant.")
