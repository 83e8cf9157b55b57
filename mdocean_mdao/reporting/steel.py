"""The structure in words: its steel by part, or what the paper's checks leave out."""

import math

from ..analysis.result import BINDING, Result
from ..case.sites import site_by_site
from ..core.variables import requirement

# Each part's mass, the design variable that sizes it, and the constraints that act on it.
_PARTS = {
    "Float plating": (
        "float_plating_mass",
        "float_plate_thickness",
        "float_skin float_thickness joint",
    ),
    "Float stiffeners": (
        "float_stiffener_mass",
        "float_stiffener_height",
        "float_stiffener float_fatigue",
    ),
    "PTO tubes": ("pto_tube_mass", "pto_tube_diameter", "tube tube_fatigue operating_load"),
    "Column wall": ("column_wall_mass", "spar_wall_thickness", "wall hub stem spar_fatigue"),
    "Rings": ("ring_mass", "ring_height", "ring"),
    "End caps": ("cap_mass", "", ""),
    "Plate skin": ("plate_skin_mass", "damping_plate_thickness", "plate_skin plate_thickness"),
    "Plate stiffeners": ("plate_stiffener_mass", "plate_stiffener_height", "plate_stiffener"),
    "Girders": (
        "girder_mass",
        "girder_height",
        "girder girder_buckling girder_shear plate_fatigue hub",
    ),
}


def parts(result: Result) -> list[dict]:
    """A row for each part of a framed device, with the check that it comes nearest to failing."""
    rows = []
    for part, (mass, variable, checks) in _PARTS.items():
        if mass not in result.results:
            continue
        row = {"part": part, "steel (t)": round(result.results[mass] / 1e3, 1), "margin": None}
        names = [f"{check}_margin" for check in checks.split()]
        if margins := {
            name: result.constraints[name] for name in names if name in result.constraints
        }:
            least = min(margins, key=margins.__getitem__)
            row |= {"margin": round(margins[least], 3) + 0.0, "governed by": requirement(least)}
            if margins[least] > BINDING and result.on_bound(variable) == "lower bound":
                row["governed by"] = f"The lower bound of {variable}"
        rows.append({**row, "governed by": row.get("governed by", "structure.cap_thickness")})
    return rows


def bare_column_share(result: Result) -> float:
    """The share of the strength that it needs in still water, which an unstiffened column has."""
    import numpy as np

    from ..structures.rules import column

    case, r = result.case, result.results
    radius, density, steel = case.design.spar_diameter / 2, case.site.water_density, case.material
    ballast = max(r["spar_displacement"] - r["column_mass"] - r["plate_mass"], 0)
    dry = max(r["spar_draft"] - ballast / (density * math.pi * radius**2), 1e-3)
    sizes = radius, case.design.spar_wall_thickness, case.design.spar_height
    shell = column.Shell(*sizes, steel.youngs_modulus, steel.poisson_ratio, steel.yield_strength)
    stresses = column.c202_stresses(shell, 0, 0, density * case.site.gravity * dry)
    return float(1 / column.c202_shell_utilisation(shell, stresses, np))


def unchecked(result: Result) -> list[str]:
    """What the design is not checked for."""
    if result.sites:
        return site_by_site({name: unchecked(site) for name, site in result.sites.items()})
    if "tether_life" in result.results:
        return [
            f"Placing the anchor of {result.results['anchor_mass'] / 1e3:,.0f} t is not priced, "
            "nor is its soil checked. Neither are the tether's joint at the keel, its seal, "
            "and the loss of the one tether."
        ]
    if {"geometry", "structures"} & set(result.disciplines):
        return []
    if result.case.structure.model == "rules":
        return [
            "The end stops are not designed, and no check of the steel sees their blows. The "
            "largest waves of ordinary seas reach them, and can give about twice the design load. "
            "`mdocean simulate` shows how often and how hard they are hit.",
            "Neither are the bearings, the brake, flooding or towing checked.",
        ]
    return [
        "The paper's method sizes the steel for one heave load. It does not check the column for "
        "collapse under the water's pressure or for bending, the float's plating between its "
        "stiffeners, slamming, the plate's unbraced stiffeners, or the moorings.",
        f"As a bare tube in still water, this column has {bare_column_share(result):.0%} of the "
        "strength that it needs against collapse (DNV-RP-C202, ballast counted).",
        'For a device that survives, set model = "full".',
    ]
