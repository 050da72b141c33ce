"""Runs the `portfolio` command, with no shell, and reads the events that docs/events.md describes."""

import contextlib
import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ._errors import PortfolioError, warn
from ._version import __version__

Event = dict[str, Any]

PROTOCOL = 3
FAILED = 1
INTERRUPTED = 130
SECONDS_TO_STOP = 30

HOW_TO_INSTALL = (
    "Install it from a checkout of Portfolio.Orleans, with the .NET 10 SDK:\n"
    "  dotnet pack -c Release\n"
    "  dotnet tool install --global Portfolio.Tool --source artifacts/package/release\n"
    "Remove an older one first, with 'dotnet tool uninstall --global Portfolio.Tool'. "
    "Then put ~/.dotnet/tools on the PATH, or name the program in PORTFOLIO_COMMAND."
)


@dataclass
class Call:
    """One run of the command. Its events can be read after an interrupt too."""

    arguments: Sequence[str]
    standard_input: str = ""
    environment: Mapping[str, str] = field(default_factory=dict)
    #: A temporary folder of inputs, which would be noise in messages.
    scratch: str | None = None
    warns: bool = True
    on_progress: Callable[[Event], None] | None = None

    events: list[Event] = field(default_factory=list, init=False)
    output: str = field(default="", init=False)
    _other_lines: list[str] = field(default_factory=list, init=False)

    def all(self, name: str) -> list[Event]:
        return [event for event in self.events if event["event"] == name]

    def last(self, name: str) -> Event:
        return self.all(name)[-1]

    def run(self) -> "Call":
        program = _program()
        # Files cannot fill up, as a pipe does while another is being read.
        with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as taken:
            given.write(self.standard_input.encode(errors="replace"))
            given.seek(0)
            try:
                process = subprocess.Popen(
                    [program, "--messages=json", *self.arguments],
                    stdin=given, stdout=taken, stderr=subprocess.PIPE, env={**os.environ, **self.environment},
                )
            except OSError as problem:
                raise PortfolioError(f"{program} could not be started: {problem}. {HOW_TO_INSTALL}", FAILED) from None
            except ValueError as problem:
                raise PortfolioError(f"An argument cannot be passed on: {problem}.") from None
            with process:
                try:
                    self._read(process.stderr or [], program)
                    process.wait()
                finally:
                    _stop(process)
            taken.seek(0)
            self.output = taken.read().decode(errors="replace")
        self._conclude(process.returncode, program)
        return self

    def _read(self, lines: Iterable[bytes], program: str) -> None:
        for line in lines:
            event = _event_in(line)
            if event is None:
                self._other_lines.append(line.decode(errors="replace").rstrip())
                continue
            if self.scratch and "message" in event:
                event["message"] = event["message"].replace(os.path.join(self.scratch, ""), "")
            if event["event"] == "progress":
                if self.on_progress:
                    self.on_progress(event)
                continue
            self.events.append(event)
            if event["event"] == "start" and event["protocol"] < PROTOCOL:
                raise self._mismatch(program)
            if event["event"] == "warning" and self.warns:
                warn(event["message"])

    def _conclude(self, exit_code: int, program: str) -> None:
        if not self.all("start"):
            raise self._mismatch(program)
        errors = [event["message"] for event in self.all("error")]
        if self.all("results"):
            # A scenario that failed is a result, and the others must not be lost for it.
            for message in errors if self.warns else []:
                warn(message)
        elif exit_code != 0:
            ended = "was stopped" if exit_code == INTERRUPTED else f"ended with the code {exit_code}"
            lines = errors or [f"The command {ended}. Finished work is kept.", *self._other_lines]
            problem = PortfolioError("\n".join(lines), exit_code)
            problem.configurations = [number for event in self.all("refused") for number in event["configurations"]]
            raise problem

    def _mismatch(self, program: str) -> PortfolioError:
        said = "".join(f"\n  {line}" for line in self._other_lines[:5])
        return PortfolioError(
            f"{program} is not a portfolio command that portfolio_orleans {__version__} can use. {HOW_TO_INSTALL}"
            + (f"\nIt said:{said}" if said else ""),
            FAILED,
        )


def _program() -> str:
    named = os.environ.get("PORTFOLIO_COMMAND")
    found = shutil.which(os.path.expanduser(named or "portfolio"))
    if found is None:
        cause = f"PORTFOLIO_COMMAND is {named!r}, which is no program" if named else "The portfolio command is not on the PATH"
        raise PortfolioError(f"{cause}. {HOW_TO_INSTALL}", FAILED)
    return found


def _event_in(line: bytes) -> Event | None:
    with contextlib.suppress(ValueError):
        event = json.loads(line)
        if isinstance(event, dict) and "event" in event:
            return event
    return None


def _stop(process: "subprocess.Popen[bytes]") -> None:
    """Lets it save its work. A kill loses only the last second of that."""
    if process.poll() is None:
        process.terminate()
        try:
            with contextlib.suppress(subprocess.TimeoutExpired):
                process.communicate(timeout=SECONDS_TO_STOP)
        finally:
            process.kill()
            process.wait()
