"""Where studies are kept."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from ._command import Call
from ._values import flags, path, text

PATHS = ("state", "tls_certificate", "tls_key", "tls_ca")


@dataclass(frozen=True)
class Store:
    """It stays the same place when the working folder or the environment changes later."""

    arguments: Sequence[str]
    cluster: str = field(repr=False)

    @staticmethod
    def take(options: dict[str, Any]) -> "Store":
        """Removes its own keywords from the options."""
        cluster, given = options.pop("cluster", None), {name: options.pop(name, None) for name in PATHS}
        if cluster is not None and (given["state"] is not None or not cluster):
            # The command has the words for what is wrong with these.
            return Store(flags({"cluster": cluster, "state": given["state"]}), "")
        if cluster is None and given["state"] is None:
            cluster = os.environ.get("PORTFOLIO_CLUSTER")
            given["state"] = None if cluster else os.environ.get("PORTFOLIO_STATE") or ".portfolio"
        paths = {name: os.path.abspath(path(name, value)) for name, value in given.items() if value is not None}
        return Store(flags(paths), text("cluster", cluster) if cluster else "")

    def call(self, command: str, *arguments: str, **rest: Any) -> Call:
        # Other users of a machine can read a command's arguments, and a cluster's address may have a password.
        return Call([command, *self.arguments, *arguments], environment={"PORTFOLIO_CLUSTER": self.cluster}, **rest)
