"""The mean and largest demands of analyses that are all at one level of shaking."""

import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from fragpipe.fragility.observations import Component, Observations

COLUMNS = ["component", "unit", "mean", "largest", "analyses", "collapsed"]


def level_demands(data: Observations, components: Mapping[str, Component]) -> pd.DataFrame:
    """A collapse enters with its peak so far, so that both figures are then lower bounds."""
    rows = []
    for name, component in components.items():
        demand = data.demand(component)
        known = ~np.isnan(demand)
        collapsed = int(data.collapsed[known].sum())
        figures = (demand[known].mean(), demand[known].max()) if known.any() else (math.nan,) * 2
        rows.append([name, component.unit, *figures, int(known.sum()), collapsed])
    table = pd.DataFrame(rows, columns=COLUMNS)
    return table[table["analyses"] > 0]
