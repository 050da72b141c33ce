"""Two studies side by side."""

import json
from typing import Any

import pandas as pd

from ._study import Named, locate
from ._values import flags


def compare(a: Named, b: Named, **where: Any) -> pd.DataFrame:
    """A row for each thing that differs: its `part` (settings, data or results), its `name`, and its values `a` and `b`."""
    store, ids = locate([a, b], where)
    record = json.loads(store.call("compare", "--json", *flags(where), "--", *ids).run().output)
    # As objects, so that None stays None beside numbers.
    return pd.DataFrame(record["differences"], columns=["part", "name", "a", "b"], dtype=object)
