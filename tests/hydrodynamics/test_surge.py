import numpy as np
import pytest
from helpers import case_with

from mdocean_mdao.case import override
from mdocean_mdao.checks.benchmark import peers
from mdocean_mdao.checks.validation import figures, storms
from mdocean_mdao.hydrodynamics import queries
from mdocean_mdao.hydrodynamics.device import wetted_and_water


def by_capytaine():
    case = case_with(figures.THICK_PLATE)
    body = peers.capytaine_body(wetted_and_water(case.inputs())[0].hull(), 48, 100, cut=-16.0)
    data = peers.capytaine(body, np.array([figures.THICK_PLATE_OMEGA]), case.site.depth).squeeze()
    data = data.sel(influenced_dof=list(body.dofs), radiating_dof=list(body.dofs))
    mass, damping = (
        data[name].transpose("influenced_dof", ...) for name in ("added_mass", "radiation_damping")
    )
    return storms.thick_plate(mass.values, damping.values, data.excitation_force.values)


def test_the_stored_figures_are_capytaines():
    assert by_capytaine() == pytest.approx(figures.CAPYTAINE, rel=2e-3)


def test_surge_passes_smoothly_through_equal_diameters():
    ratios = np.linspace(0.97, 1.07, 21)
    cases = (
        override(case_with(), {"proportions.plate_diameter_ratio": r * 20 / 6}) for r in ratios
    )
    found = np.array(
        [queries.locked(case, np.array([0.8])).bending_mass[0, 1, 1] for case in cases]
    )
    steps = np.diff(found)
    assert steps.min() > 0 and abs(np.diff(steps)).max() < 0.3 * steps.mean()


def test_hydro_gives_surge_and_pitch(mdocean):
    done = mdocean("hydro", "--json")
    assert done.status == 0 and "A_55" in done.out and "X_1_re" in done.out
