import numpy as np
from helpers import case_with

from mdocean_mdao.case import override
from mdocean_mdao.hydrodynamics import queries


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
