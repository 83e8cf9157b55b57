import numpy as np
import pytest

from mdocean_mdao.hydrodynamics.layouts import scalars
from mdocean_mdao.hydrodynamics.modes import closed_modes, shapes, surface_modes
from mdocean_mdao.hydrodynamics.overlaps import Overlap

OMEGA, STEP = np.reshape([0.2, 0.9, 3.0], (1, -1, 1, 1)), 1e-30


def closed(bottom, top):
    return closed_modes(*scalars([bottom, top]), 12)


def surface(floor, depth=None):
    floor, depth = scalars([floor, depth or floor])
    return surface_modes(floor, depth, OMEGA, 9.8, 16)


LAYERS = {
    "closed": lambda x: (closed(-30, -2), closed(-30, -x)),
    "closed, nearly as tall": lambda x: (closed(-30, -x), closed(-30, -5.001)),
    "closed, just as tall": lambda x: (closed(-30, -x), closed(-30, -5)),
    "closed, half as tall": lambda x: (closed(-30, -2), closed(-14 - x, -5)),
    "sea and closed": lambda x: (surface(10 * x), closed(-40, -x)),
    "deep sea and closed": lambda x: (surface(50, 200 * x), closed(-50, -20)),
    "sea and shelf": lambda x: (surface(50), surface(5 * x)),
}


@pytest.mark.parametrize("layers", LAYERS.values(), ids=LAYERS)
def test_overlaps_and_their_slopes_are_those_of_a_quadrature(layers):
    tall, short = layers(5 + 1j * STEP)
    nodes, weights = np.polynomial.legendre.leggauss(120)
    half = (short.top - short.bottom) / 2
    z = short.bottom + half * (1 + nodes[:, None])
    expected = half * (weights * shapes(tall, z)[0].mT) @ shapes(short, z)[0]
    found = Overlap(tall, short).stepped()
    np.testing.assert_allclose(found.real, expected.real, atol=1e-11)
    np.testing.assert_allclose(found.imag / STEP, expected.imag / STEP, atol=1e-9)
    np.testing.assert_allclose(Overlap(*layers(5.0)).stepped(), expected.real, atol=1e-11)
