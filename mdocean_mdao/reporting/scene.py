"""The data of the report's 3-D view, which plotly.js draws."""

import base64
import gzip
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from ..analysis.figures import quantity
from ..analysis.result import Result
from ..analysis.utilisation import by_part
from ..hydrodynamics.modes import wavenumber
from ..plots.canvas import NotDrawn, table_of
from ..plots.parts import colour, shapes


@cache
def library() -> str:
    """plotly.js, packed to a third of its size for the browser to unpack."""
    source = (files("plotly") / "package_data" / "plotly.min.js").read_bytes()
    return base64.b64encode(gzip.compress(source, 4, mtime=0)).decode()


def _storm(result: Result) -> dict[str, Any] | None:
    """The last period of the storm with the largest heave load, at any site."""
    sites = result.by_site.values()
    site = max(sites, key=lambda site: max((s["heave_load"] for s in site.storms), default=0))
    if not site.storms:
        return None
    try:
        table = table_of(site, "storm_motion")
    except NotDrawn:
        return None
    motion = np.column_stack([table["surge"], table["heave"], table["pitch"]])
    row = max(site.storms, key=lambda storm: storm["heave_load"])
    water = site.case.site
    omega = np.array([2 * np.pi / row["period"]])
    return {
        "motion": motion.round(4).tolist(),
        "period": row["period"],
        "amplitude": row["wave_height"] / 2,
        "wavenumber": wavenumber(omega, water.depth, water.gravity).item(),
        "words": f"a wave {quantity(row['wave_height'], 'm')} high with a period of "
        f"{quantity(row['period'], 's')}, in a sea of Hs {quantity(row['hs'], 'm')}",
    }


def scene(result: Result) -> dict[str, Any]:
    """Each shape with its colour and label, and the motion in the worst storm if there is one."""
    used = {part: check.utilisation for part, check in by_part(result).items()}
    return {
        "shapes": [
            shape._asdict()
            | {
                "points": np.round(np.array(shape.points, float), 3).tolist(),
                "colour": colour(share := used.get(shape.part)),
                "label": f"{shape.part}: " + ("not checked" if share is None else f"{share:.0%}"),
            }
            for shape in shapes(result)
        ],
        "storm": _storm(result),
    }
