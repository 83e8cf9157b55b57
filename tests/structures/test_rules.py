import numpy as np
import pytest
from helpers import peer
from scipy.integrate import quad

from mdocean_mdao.checks.validation import figures
from mdocean_mdao.geometry.framing import Panel
from mdocean_mdao.structures.rules import column, panels, plate


def shells():
    """Radius, thickness, length, axial and bending stress, and pressure."""
    lower, upper = np.log([[1.5, 0.008, 1, 2e6, 2e6, 2e4], [8, 0.08, 10, 8e7, 1e8, 8e5]])
    drawn = np.exp(np.random.default_rng(202).uniform(lower, upper, (60, 6)))
    return np.vectorize(lambda value: float(f"{value:.3g}"))(drawn)


def by_anystructure(radius, thickness, length, axial, bending, pressure):
    shell = peer("anystruct.api").CylStru("Unstiffened shell")
    shell.set_material(248, 200e3, 1.15, 0.3)
    shell.set_imperfection()
    shell.set_fabrication_method()
    shell.set_end_cap_pressure_included_in_stress(False)  # it then takes it as hydrostatic
    shell.set_uls_or_als("ULS")
    shell.set_exclude_ring_stiffener()
    shell.set_exclude_ring_frame()
    shell.set_length_between_girder(1e3 * length)
    shell.set_panel_spacing(2e3 * np.pi * radius)
    shell.set_shell_geometry(1e3 * radius, 1e3 * thickness, 1e3 * length, 1e3 * length)
    shell.set_shell_buckling_parmeters()
    shell.set_stresses(sasd=-axial / 1e6, smsd=-bending / 1e6, psd=-pressure / 1e6)
    return shell.get_buckling_results()["Unstiffened shell"]


@pytest.mark.slow
def test_the_stored_shells_are_anystructures():
    stored = np.column_stack(list(figures.table("anystructure_shells.csv").values()))
    assert stored == pytest.approx(
        np.array([[*s, by_anystructure(*s)] for s in shells()]), rel=1e-4
    )


@pytest.mark.parametrize("length, usage", [(7.0, 1.7056), (3.0, 0.7691)])
def test_worked_shell(length, usage):
    shell = column.Shell(3.0, 0.0254, length, 200e9, 0.3, 248e6)
    stresses = column.Stresses(17.75e6, 0.0, 0.352e6 * 3 / 0.0254)
    assert column.c202_shell_utilisation(shell, stresses, np) == pytest.approx(usage, rel=1e-4)


def test_section_modulus_against_slices():
    t, h, width = 0.012, 0.4, 0.7
    z = (np.arange(200_000) + 0.5) * (top := t + h + h / 25) / 200_000
    areas = np.select([z < t, z < t + h], [width, h / 38], 0.4 * h) * top / z.size
    neutral = areas @ z / areas.sum()
    sliced = areas @ (z - neutral) ** 2 / max(neutral, top - neutral)
    assert panels.section_modulus(Panel(t, width, h, 5.0), 5.0) == pytest.approx(sliced, rel=1e-3)


def test_girder_moment_against_quadrature():
    loading = plate.Loading(3.0, 14.0, 7e6, 2e7)
    moment = quad(lambda r: loading.pressure(r) * np.pi / 6 * r * (r - 3), 3, 14)[0]
    assert loading.girder_moment(3.0) == pytest.approx(moment)
    even, tilted = loading._replace(moment=0.0), loading._replace(force=0.0)
    assert 12 * even.on_girder(0, 3.0) == pytest.approx(7e6)
    assert quad(lambda r: tilted.pressure(r) * np.pi * r**2, 3, 14)[0] == pytest.approx(2e7)
