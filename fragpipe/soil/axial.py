"""What soil gives a driven pile along its side and under its tip, by API's rules."""

import math
from dataclasses import dataclass

import numpy as np

from fragpipe.soil.site import Site
from fragpipe.soil.strata import soil_at

_EARTH_PRESSURE = 1.0  # a solid pile displaces the soil; API's 0.8 is for open pipes
_SMOOTHER_BY = math.radians(5)  # the pile's friction angle, below the sand's
_SAND_HALF_SLIP = 0.00127
_CLAY_HALF_SLIP, _HALF_BEARING = 0.0031, 0.013  # in diameters
# By the pile's friction angle in degrees.
_ANGLES, _BEARING_FACTORS = (15, 20, 25, 30, 35), (8, 12, 20, 40, 50)
_LARGEST_FRICTION = (47.8e3, 67.0e3, 81.3e3, 95.7e3, 114.8e3)
_LARGEST_BEARING = (1.9e6, 2.9e6, 4.8e6, 9.6e6, 12e6)


@dataclass(frozen=True)
class Resistance:
    """A force, and the displacement that calls up half of it."""

    strength: float
    half_displacement: float
    in_clay: bool


def side_friction(site: Site, diameter: float, depth: float) -> Resistance:
    """Per metre of pile."""
    soil, stress, girth = soil_at(site, depth), site.effective_stress(depth), math.pi * diameter
    if not soil.is_clay:
        angle = soil.friction_angle - _SMOOTHER_BY
        most = float(np.interp(math.degrees(angle), _ANGLES, _LARGEST_FRICTION))
        friction = min(_EARTH_PRESSURE * stress * math.tan(angle), most)
        return Resistance(friction * girth, _SAND_HALF_SLIP, in_clay=False)
    ratio = soil.undrained_strength / stress
    adhesion = min(0.5 * ratio ** (-0.5 if ratio <= 1 else -0.25), 1.0) * soil.undrained_strength
    return Resistance(adhesion * girth, _CLAY_HALF_SLIP * diameter, in_clay=True)


def end_bearing(site: Site, diameter: float, depth: float) -> Resistance:
    soil = soil_at(site, depth)
    pressure = 9 * soil.undrained_strength
    if not soil.is_clay:
        angle = math.degrees(soil.friction_angle - _SMOOTHER_BY)
        factor, most = (
            np.interp(angle, _ANGLES, by) for by in (_BEARING_FACTORS, _LARGEST_BEARING)
        )
        pressure = float(min(factor * site.effective_stress(depth), most))
    return Resistance(pressure * math.pi * diameter**2 / 4, _HALF_BEARING * diameter, soil.is_clay)
