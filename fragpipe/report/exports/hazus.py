"""A table in the manner of Hazus: a median and a dispersion for each of its four states."""

from collections.abc import Sequence

from fragpipe.bridge.damage import STATES
from fragpipe.report.exports.curve_sets import (
    CurveSet,
    Export,
    csv_text,
    digits,
    meaning_of,
    require_nameable,
    with_label,
)


def write(_name: str, sets: Sequence[CurveSet], simulated: str = "") -> Export:
    export = Export()
    numbers = [f"{state}_{part}" for state in STATES for part in ("median", "beta")]
    rows = [["variant", "component", "im", "unit", *numbers]]
    for each in sets:
        measure = each.measure
        require_nameable(measure, "Hazus", ("pga", "sa"))
        if [period.value for period in measure.periods] != [1.0]:
            export.warnings.append(
                f"these curves are in {measure}, and Hazus's bridge classes in sa(1.0): their "
                "medians do not compare"
            )
        if curves := export.take(each, STATES, "it is not one of Hazus's four states"):
            export.as_lognormal(each, curves)
            row = [each.variant, each.component, str(measure), measure.unit]
            for curve in map(curves.get, STATES):
                row += [digits(curve.median), digits(curve.beta)] if curve else ["", ""]
            rows.append(row)
    rows = with_label(rows, "states", meaning_of(sets))
    return export.holding(csv_text(with_label(rows, "motions", simulated)))
