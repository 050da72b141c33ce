"""What an interrupt does to a study that `run` or `resume` is following."""

import contextlib

from ._command import Call
from ._errors import PortfolioError
from ._store import Store


def submit(call: Call, store: Store) -> Call:
    """The command leaves a cluster at work. So an interrupt cancels the study here, but only if this call set it going."""
    try:
        return call.run()
    except KeyboardInterrupt:
        for event in call.all("submitting"):
            if call.last("plan")["on_cluster"] and not event["attached"]:
                with contextlib.suppress(PortfolioError):
                    store.call("cancel", event["id"]).run()
        raise
