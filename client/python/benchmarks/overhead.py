"""A sweep of 1,000 scenarios from Python, against the command: python3 overhead.py DATA"""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import time

STUDY = {
    "sweep": {"lambda": {"from": 1, "to": 25, "steps": 50, "scale": "log"}, "turnover_penalty": [0.0005, 0.001]},
    "settings": {"alpha_noise": 0.1},
    "seeds": 10,
}
ROUNDS = 5


def seconds(arguments, study):
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        subprocess.run(arguments, input=study, text=True, cwd=folder, check=True, capture_output=True)
        return time.perf_counter() - started


def main(data):
    python = [sys.executable, "-c"]
    call = "import json, sys, portfolio_orleans as po; result = po.run(sys.argv[1], **json.load(sys.stdin))"
    contenders = {
        "The command": [os.environ.get("PORTFOLIO_COMMAND", "portfolio"), "run", "-", "--data", data],
        "Python, from its start": [*python, call, data],
        "With summary, configurations and periods read": [
            *python, f"{call}; result.summary, result.configurations, result.periods", data,
        ],
    }
    rounds = [[seconds(arguments, json.dumps(STUDY)) for arguments in contenders.values()] for _ in range(ROUNDS)]
    for column, name in enumerate(contenders):
        ratio = statistics.median(each[column] / each[0] for each in rounds)
        print(f"| {name} | {statistics.median(each[column] for each in rounds):.1f} s | {ratio:.3f} |")


if __name__ == "__main__":
    main(os.path.abspath(sys.argv[1]))
