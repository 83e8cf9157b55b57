from pathlib import Path

import numpy as np
import pytest

from mdocean_mdao import load_case
from mdocean_mdao.case import DESIGN_VARIABLES, INPUTS, override

ROOT = Path(__file__).parent.parent
NO_DRAG = {"drag.float_coefficient": 0.0, "drag.plate_coefficient": 0.0}
SPECTRAL = {"waves.model": "spectral", "calibration.power": 1.0}
GENERATOR = {
    "pto.gear_radius": 0.1,
    "pto.shaft_inertia": 200.0,
    "pto.shaft_friction": 300.0,
    "pto.shaft_stiffness": 100.0,
    "pto.torque_constant": 150.0,
    "pto.winding_resistance": 0.1,
    "pto.winding_inductance": 0.02,
}
_NEAR = 7, 36, 3, 44.8, 2.07, 6e6, 564e3, 0.00945, 0.009, 0.0259, 0.675, 0.668
NEAR_OPTIMUM = {
    f"design.{name}": value for name, value in zip(DESIGN_VARIABLES, _NEAR, strict=True)
}


def case_with(*changes, **design):
    merged = {key: value for part in changes for key, value in part.items()}
    return load_case(None, merged | {f"design.{name}": value for name, value in design.items()})


def reference_file(name):
    """A file of outside data that the repository does not hold."""
    path = ROOT.parent / "shared" / name
    if not path.exists():
        pytest.skip(f"the reference data {name} is not on this machine")
    return path


def only_free(*names):
    return {"optimize.fixed": [name for name in DESIGN_VARIABLES if name not in names]}


def assert_totals(case, names, outputs=None, step=1e-5):
    """Exact totals against central differences, both for a relative change of the input.

    A pair is passed over where the one-sided differences show a kink. Returns the share that was
    not. A longer step, for slopes that are small beside the rounding noise, is extrapolated.
    """
    from mdocean_mdao import evaluate, gradients

    def values(case):
        result = evaluate(case)
        found = result.results | result.constraints
        return np.array([found[name] for name in outputs])

    outputs = outputs or ["lcoe", *evaluate(case).constraints]
    exact, middle, checked = gradients(case, outputs, names), values(case), 0
    extrapolate, tolerance = step > 1e-5, 1e-5
    floor = 1e-3 * np.maximum(abs(middle), 1)
    for name in names:
        key = INPUTS[name].name
        up, down = (values(override(case, {key: case[key] * (1 + h)})) for h in (step, -step))
        central, bend = (up - down) / (2 * step), abs(up + down - 2 * middle) / step
        if extrapolate:
            up, down = (
                values(override(case, {key: case[key] * (1 + h / 2)})) for h in (step, -step)
            )
            central = (4 * (up - down) / step - central) / 3
        smooth = bend < 50 * step * (abs(central) + floor)
        slopes = np.array([exact[output][name] for output in outputs]) * case[key]
        wrong = smooth & (abs(slopes - central) > tolerance * np.maximum(abs(central), floor))
        assert not wrong.any(), (name, np.array(outputs)[wrong], slopes[wrong], central[wrong])
        checked += smooth.sum()
    return checked / (len(names) * len(outputs))
