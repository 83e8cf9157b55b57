"""Keys of the site and its waves."""

import math
from typing import Annotated, Literal

from pydantic import Field

from .fields import Pair, Section, Whole, number, setting


class Site(Section):
    """The sea and its waves."""

    name: str | None = setting(None, "A name for summaries and reports")
    resource: str | None = setting(
        None, "Path of a wave file, from the case file's folder; Humboldt Bay if absent"
    )
    period: Literal["energy", "peak"] | None = setting(
        None, "What the wave file's periods are, where it does not say"
    )
    rows: Literal["height", "period"] | None = setting(
        None, "What the rows of a wave table are, where it does not say"
    )
    depth: float = number(85.0, "m", "Water depth", le=11000)
    water_density: float = number(1000.0, "kg/m**3", "Density of the water")
    gravity: float = number(9.8, "m/s**2", "Acceleration of gravity")
    storms: Annotated[list[Pair], Field(min_length=1, max_length=200)] | str = setting(
        [
            [5.0, 5.57],
            [7.0, 8.76],
            [9.0, 12.18],
            [11.22, 17.26],
            [9.0, 21.09],
            [7.0, 24.92],
            [5.0, 31.7],
        ],
        "Storms as [Hs in m, period in s] pairs, or the path of a contour file; "
        "Humboldt Bay's 100-year storms (Berg 2011) if absent",
    )
    storm_height_factor: float = number(1.9, None, "Height of a storm's regular wave over its Hs")
    current: float = number(
        0.6, "m/s", "Current in a storm, for the moorings", "current_speed", ge=0
    )
    wind: float = number(25.0, "m/s", "Wind in a storm, for the moorings", "wind_speed", ge=0)


class Waves(Section):
    """How a sea state is modelled. The other keys act in the spectral model only."""

    model: Literal["regular", "spectral"] = setting(
        "regular", "One regular wave of the same power, or a spectrum", full="spectral"
    )
    peak_enhancement: float = setting(
        1.0, "JONSWAP's gamma; 1 is the Pierson-Moskowitz spectrum", ge=1, le=10
    )
    exceedance: float = number(0.01, None, "Probability that a wave passes a motion limit", lt=1)
    frequency_step: float = setting(
        0.035, "Relative spacing of the frequency grid", ge=0.005, le=0.1
    )


class Storm(Section):
    """How a storm is modelled. The other keys act in the nonlinear model only."""

    model: Literal["linear", "nonlinear"] = setting(
        "linear",
        "Heave alone in the frequency domain, or surge, heave and pitch in time",
        full="nonlinear",
    )
    period_step: float = setting(
        0.08, "Largest gap in ln(period); storms are added to fill wider ones", ge=0.005, le=1
    )
    steps: Whole = setting(72, "Time steps in a wave period", ge=24, le=400)
    max_pitch: float = number(
        math.radians(30), "rad", "Largest pitch; the equations hold for small angles", le=1
    )
    min_clearance: float = number(1.0, "m", "Least water under the plate's rim", ge=0)
