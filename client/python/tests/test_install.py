import importlib.util
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from conftest import CHECKOUT, require

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
OFFLINE = ["--no-index", "--no-deps", "--no-build-isolation"]

FIRST_LINES = """
import portfolio_orleans as po
result = po.run(po.generate("market", assets=150, periods=2), sweep={"lambda": [1, 5]})
print(po.__file__, len(result.periods))
"""


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_it_runs_when_installed_elsewhere(source, command):
    require(all(map(importlib.util.find_spec, ["pip", "wheel", "setuptools"])) and shutil.which("git"), "pip, wheel or git")
    shutil.copytree(CHECKOUT / "client/python", "copy/client/python", ignore=shutil.ignore_patterns(".*", "build", "__pycache__"))
    if source == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "copy/client/python"], check=True)
        package = next(Path().glob("*.whl"))
    else:
        for step in (["init"], ["add", "."], ["commit", "-m", "Copy"]):
            subprocess.run(["git", "-C", "copy", "-c", "user.name=test", "-c", "user.email=", *step], check=True)
        package = f"git+{Path('copy').absolute().as_uri()}#subdirectory=client/python"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", "site", package], check=True)

    environment = {**os.environ, "PYTHONPATH": "site", "PATH": os.path.dirname(command) + os.pathsep + os.environ["PATH"]}
    del environment["PORTFOLIO_COMMAND"]
    printed = subprocess.run([sys.executable, "-c", FIRST_LINES], env=environment, check=True, stdout=subprocess.PIPE, text=True)
    assert printed.stdout.strip() == f"{Path('site/portfolio_orleans/__init__.py').absolute()} 4"
    assert Path("site/portfolio_orleans/py.typed").exists()


def test_the_notebook_reaches_a_held_out_verdict():
    require(all(map(importlib.util.find_spec, ["nbconvert", "ipykernel", "optuna"])), "nbconvert, ipykernel or Optuna")
    shutil.copy(CHECKOUT / "examples/held-out.ipynb", ".")
    subprocess.run(
        [sys.executable, "-m", "nbconvert", "--to", "notebook", "--execute", "--inplace", "held-out.ipynb"],
        env={**os.environ, "PYTHONPATH": str(CHECKOUT / "client/python/src")},
        check=True,
    )
    outputs = [output for cell in json.loads(Path("held-out.ipynb").read_text())["cells"] for output in cell.get("outputs", [])]
    pages = ["".join(output.get("data", {}).get("text/html", "")) for output in outputs]
    assert any(page.startswith('<progress value="1.000">') for page in pages)
    assert any("held-out periods" in page and "<iframe" in page for page in pages)
