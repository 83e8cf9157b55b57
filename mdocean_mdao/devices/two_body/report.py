"""How the summary and the report describe the two-body device."""

import math

import numpy as np

from ...analysis.result import Result
from ...case.built import built_values
from ...reporting.device import DeviceReport, SteelPart


def bare_column_share(result: Result) -> float:
    """Compare an unstiffened column's strength against collapse with what still water demands.

    The check is that of DNV-RP-C202. The net pressure is largest at the ballast's surface.

    Returns:
        The column's capacity over the demand.
    """
    from ...structures.rules import column  # here, because a summary otherwise needs no JAX

    values = built_values(result.case, result.results)
    density = values["water_density"]
    radius = values["column_diameter"] / 2
    ballast = max(values["spar_displacement"] - values["column_mass"] - values["plate_mass"], 0)
    ballast_height = ballast / (density * math.pi * radius**2)
    dry_depth = max(values["spar_draft"] - ballast_height, 1e-3)
    shell = column.Shell(
        radius=radius,
        thickness=values["spar_wall_thickness"],
        length=values["column_height"],
        youngs_modulus=values["youngs_modulus"],
        poisson_ratio=values["poisson_ratio"],
        yield_strength=values["yield_strength"],
    )
    stresses = column.c202_stresses(shell, 0, 0, density * values["gravity"] * dry_depth)
    return float(1 / column.c202_shell_utilisation(shell, stresses, np))


def _unchecked(result: Result) -> list[str]:
    """Say what the built-in structure leaves out. A user's own structure may check anything."""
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


REPORT = DeviceReport(
    description="a float that slides on a spar",
    steel_parts={
        "Float plating": SteelPart(
            mass="float_plating_mass",
            variable="float_plate_thickness",
            checks=("float_skin", "float_thickness"),
        ),
        "Float stiffeners": SteelPart(
            mass="float_stiffener_mass",
            variable="float_stiffener_height",
            checks=("float_stiffener", "float_fatigue"),
        ),
        "PTO tubes": SteelPart(
            mass="pto_tube_mass",
            variable="pto_tube_diameter",
            checks=("tube", "tube_fatigue", "operating_load"),
        ),
        "Column wall": SteelPart(
            mass="column_wall_mass",
            variable="spar_wall_thickness",
            checks=("wall", "hub", "spar_fatigue"),
        ),
        "Rings": SteelPart(mass="ring_mass", variable="ring_height", checks=("ring",)),
        "End caps": SteelPart(mass="cap_mass"),
        "Plate skin": SteelPart(
            mass="plate_skin_mass",
            variable="damping_plate_thickness",
            checks=("plate_skin", "plate_thickness"),
        ),
        "Plate stiffeners": SteelPart(
            mass="plate_stiffener_mass",
            variable="plate_stiffener_height",
            checks=("plate_stiffener",),
        ),
        "Girders": SteelPart(
            mass="girder_mass",
            variable="girder_height",
            checks=("girder", "girder_buckling", "girder_shear", "plate_fatigue", "hub"),
        ),
    },
    unchecked=_unchecked,
)
