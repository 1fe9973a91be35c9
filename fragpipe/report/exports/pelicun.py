"""pelicun's table of component fragilities."""

from collections.abc import Sequence
from itertools import takewhile

from fragpipe.bridge.damage import STATES
from fragpipe.report.exports.curve_sets import (
    CurveSet,
    Export,
    csv_text,
    digits,
    meaning_of,
    require_nameable,
    set_identifier,
    with_label,
)

_DEMANDS = {
    "pga": ("Peak Ground Acceleration", "g"),
    "pgv": ("Peak Ground Velocity", "mps"),
    "sa": ("Spectral Acceleration", "g"),
}
_HEADER = ["ID", "Incomplete", "Demand-Type", "Demand-Unit", "Demand-Offset", "Demand-Directional"]
_PER_STATE = ("Family", "Theta_0", "Theta_1")


def write(_name: str, sets: Sequence[CurveSet], simulated: str = "") -> Export:
    export, rows = Export(), []
    for each in sets:
        require_nameable(each.measure, "pelicun", list(_DEMANDS))
        # Limit states are numbered, so one after a gap would take the missing one's place.
        states = list(takewhile(each.curves.__contains__, each.states))
        curves = export.take(each, states, "a milder state has no curve")
        if not curves:
            continue
        export.as_lognormal(each, curves)
        if tuple(states) != STATES[: len(states)]:
            numbered = ", ".join(f"LS{n} is {state}" for n, state in enumerate(states, 1))
            export.warnings.append(f"{each}: {numbered}")
        demand, unit = _DEMANDS[each.measure.name]
        demand += "".join(f"|{period}" for period in each.measure.periods)
        # Directional, because pelicun multiplies any other demand by 1.2.
        row = [set_identifier(each, export), "0", demand, unit, "0", "1"]
        for curve in curves.values():
            row += ["lognormal", digits(curve.median), digits(curve.beta)]
        rows.append(row)
    most = (max(map(len, rows), default=0) - len(_HEADER)) // len(_PER_STATE)
    header = _HEADER + [f"LS{n + 1}-{part}" for n in range(most) for part in _PER_STATE]
    table = [header, *(row + [""] * (len(header) - len(row)) for row in rows)]
    table = with_label(table, "States", meaning_of(sets))
    return export.holding(csv_text(with_label(table, "Motions", simulated)))
