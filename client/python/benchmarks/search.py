"""The best of 200 points, by search and by `sample`, under five seeds of each: python3 search.py DATA"""

import os
import sys
import tempfile
import warnings

import portfolio_orleans as po

RANGES = {
    "lambda": {"from": 0.5, "to": 50, "scale": "log"},
    "turnover_penalty": {"from": 0.001, "to": 0.1, "scale": "log"},
    "alpha_half_life": {"from": 0.25, "to": 12, "scale": "log"},
    "max_active_weight": {"from": 0.04, "to": 0.1},
    "max_sector_active": {"from": 0.03, "to": 0.2},
}
STUDY = {"settings": {"min_tracking_error": None}, "hold_out": "2014-01-01", "progress": False}
GRID = {name: {**each, "steps": 50} for name, each in RANGES.items()}


def main(data):
    warnings.simplefilter("ignore", po.PortfolioWarning)
    print("| Seed | Search | Sample | Search, held out | Sample, held out |")
    for seed in range(1, 6):
        with tempfile.TemporaryDirectory() as folder:
            place = {"state": folder, "out": folder}
            records = [
                po.search(data, RANGES, trials=200, seed=seed, **STUDY, **place).record,
                po.run(data, sweep=GRID, sample=200, sample_seed=seed, **STUDY, **place).record,
            ]
        values = [each["best_net_excess_return"] for each in records]
        values += [each["held_out"]["net_excess_return"] for each in records]
        print(f"| {seed} | " + " | ".join(f"{value:.2%}" for value in values) + " |", flush=True)


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1]))
