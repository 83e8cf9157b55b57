"""Every solve by Capytaine is in one file, so that one worker tabulates its Green function."""

import numpy as np
import pytest
from helpers import BOWL, BUOY, case_with, peer

from mdocean_mdao.case.built import built_values
from mdocean_mdao.checks.benchmark import peers
from mdocean_mdao.checks.validation import figures, storms
from mdocean_mdao.exporting import six_dof
from mdocean_mdao.hydrodynamics import queries
from mdocean_mdao.hydrodynamics.device import wetted_and_water
from mdocean_mdao.readers.hulls import mismatches

pytestmark = pytest.mark.slow


@pytest.fixture(autouse=True)
def needs_capytaine():
    peer("capytaine")


def by_capytaine():
    case = case_with(figures.THICK_PLATE)
    body = peers.capytaine_body(wetted_and_water(built_values(case))[0].hull(), 48, 100, cut=-16.0)
    data = peers.capytaine(body, np.array([figures.THICK_PLATE_OMEGA]), case.site.depth).squeeze()
    data = data.sel(influenced_dof=list(body.dofs), radiating_dof=list(body.dofs))
    mass, damping = (
        data[name].transpose("influenced_dof", ...) for name in ("added_mass", "radiation_damping")
    )
    return storms.thick_plate(mass.values, damping.values, data.excitation_force.values)


def test_the_stored_figures_are_capytaines():
    assert by_capytaine() == pytest.approx(figures.CAPYTAINE, rel=2e-3)


def test_file_that_capytaine_wrote(tmp_path):
    file = {"hydro.method": "file", "hydro.file": tmp_path / "hull.nc"}
    thick = {"proportions.plate_height_ratio": 0.5}  # panel methods overestimate a thin plate
    body = peers.capytaine_body(wetted_and_water(built_values(case_with(thick)))[0].hull(), 32, 60)
    periods = np.array([6.0, 8, 10])
    peer("capytaine").export_dataset(
        tmp_path / "hull.nc", peers.capytaine(body, 2 * np.pi / periods, 85.0)
    )
    read = queries.coefficients(case_with(file, thick), periods)
    errors = queries.peak_errors(read, queries.coefficients(case_with(thick), periods))
    assert max(errors.values()) < 0.1  # the other time sign would miss X_f by over 0.5
    assert "depth of 85 m" in mismatches(case_with(file, {"site.depth": 60}))[0]


@pytest.mark.parametrize(
    "keys", [BOWL | {"proportions.plate_height_ratio": 0.3}, BUOY], ids=["bowl", "buoy"]
)
def test_other_hulls(keys):
    case, periods = case_with(keys, {"site.water_density": 1000.0}), np.array([6.5, 4.5])
    body = peers.capytaine_body(wetted_and_water(built_values(case))[0].hull(), 32, 60)
    (x, _, z), heaves = body.mesh.faces_centers.T, list(body.dofs.values())
    heave = sum(heaves) if keys is BUOY else heaves[0]
    body.dofs = {"f": heave, "1": np.outer(0 * x + 1, [1.0, 0, 0]), "5": np.c_[z, 0 * x, -x]}
    data, theirs = peers.capytaine(body, 2 * np.pi / periods, 85.0, "direct"), {}
    for i, j in ("ff", "11", "15", "55"):
        pair = data.sel(influenced_dof=i, radiating_dof=j)
        theirs |= {f"A_{i}{j}": pair.added_mass.values, f"B_{i}{j}": pair.radiation_damping.values}
        theirs[f"X_{i}"] = pair.excitation_force.values.ravel().conj()
    assert (
        max(queries.peak_errors(queries.coefficients(case, periods, True), theirs).values()) < 0.04
    )


def test_each_bodys_surge_and_pitch():
    """One mesh has no wall between the bodies, and each motion moves its own panels.

    Damping goes as the square of the force, so it has twice the force's tolerance.
    """
    case = case_with({"proportions.plate_height_ratio": 0.5})
    centres, omega = [-0.7, -21.0], np.array([1.0, 1.4])  # the second has the dampings' peaks
    body = peers.capytaine_body(wetted_and_water(built_values(case))[0].hull(), 32, 70)
    (x, _, z), dofs = body.mesh.faces_centers.T, {}
    for number, (heave, centre) in enumerate(zip(body.dofs.values(), centres, strict=True)):
        motions = np.outer(0 * x + 1, [1.0, 0, 0]), np.c_[z - centre, 0 * x, -x]
        dofs |= {
            6 * number + i: heave[:, 2:] * each for i, each in zip((0, 4), motions, strict=True)
        }
    body.dofs, at = {str(i): motion for i, motion in dofs.items()}, list(dofs)
    data = peers.capytaine(body, omega, 85.0, "direct")
    data = data.sel(influenced_dof=list(body.dofs), radiating_dof=list(body.dofs))
    _, mass, damping, force = six_dof.coefficients(case, centres, omega)
    pairs = (mass, data.added_mass.values, 0.04), (damping, data.radiation_damping.values, 0.14)
    for ours, theirs, most in pairs:
        own = np.einsum("wii->wi", theirs).max(axis=0)
        assert (abs(ours[:, at][..., at] - theirs) / np.sqrt(np.outer(own, own))).max() < most
    theirs = data.excitation_force.squeeze().values
    assert (abs(force[:, at] - theirs) / abs(theirs).max(axis=0)).max() < 0.07
