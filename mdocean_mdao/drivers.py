"""The problem as an optimiser sees it, and OpenMDAO's drivers for it.

Variables and objective are logarithms, and the margins are dimensionless, so nothing needs scaling.
"""

from importlib import import_module
from typing import Any

import numpy as np
import openmdao.api as om

from .case import Case
from .case.checks import free_variables
from .constraints.margins import Safety
from .errors import InputError
from .model import MDF, new_problem
from .variables import CONSTRAINTS, VARIABLES

CLEARANCE = 1e-6  # margin asked of the optimiser, so that its tolerance leaves none negative


class Exponentials(om.ExplicitComponent):
    """The design variables, from the logarithms of their ratios to the start."""

    def __init__(self, start: dict[str, float]) -> None:
        super().__init__()
        self.start = start

    def setup(self) -> None:
        for name in self.start:
            self.add_input(f"log_{name}", 0.0)
            self.add_output(name, units=VARIABLES[name].units)
            self.declare_partials(name, f"log_{name}")

    def compute(self, inputs: Any, outputs: Any) -> None:
        for name, value in self.start.items():
            outputs[name] = value * np.exp(inputs[f"log_{name}"])

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        for name, value in self.start.items():
            partials[name, f"log_{name}"] = value * np.exp(inputs[f"log_{name}"])


class Logarithm(om.ExplicitComponent):
    """`scale` times the logarithm of a result over a reference."""

    def __init__(self, source: str, target: str, scale: float = 1, reference: float = 1) -> None:
        super().__init__()
        self.source, self.target, self.scale, self.reference = source, target, scale, reference

    def setup(self) -> None:
        self.add_input(self.source, units=VARIABLES[self.source].units)
        self.add_output(self.target)
        self.declare_partials(self.target, self.source)

    def compute(self, inputs: Any, outputs: Any) -> None:
        outputs[self.target] = self.scale * np.log(inputs[self.source] / self.reference)

    def compute_partials(self, inputs: Any, partials: Any) -> None:
        partials[self.target, self.source] = self.scale / inputs[self.source]


# Arrays of smooth margins, and the kinked ones that are the least of their columns.
SMOOTH = {"storm_margins": Safety._fields[:8], "state_motion_margins": ("motion_margin",)}


def driver_constraints(case: Case) -> list[str]:
    """The margins that the optimiser sees."""
    kinked = [name for names in SMOOTH.values() for name in names]
    names = [*(name for name in CONSTRAINTS if name not in kinked), *SMOOTH]
    return names + ["power_margin"] * (case.optimize.min_power is not None)


def logarithmic_problem(case: Case, driver: Any = None, **options: Any) -> om.Problem:
    """The problem as the optimiser sees it, not yet set up."""
    start = {name: case[f"design.{name}"] for name in free_variables(case)}
    model, goal = MDF(case, trial=True), case.optimize.objective
    parts = {"variables": Exponentials(start)}
    parts["objective"] = Logarithm(goal, "log_objective", -1 if goal == "average_power" else 1)
    if least := case.optimize.min_power:
        parts["least_power"] = Logarithm("average_power", "power_margin", reference=least)
    for name, part in parts.items():
        model.add_subsystem(name, part, promotes=["*"])
    for name, value in start.items():
        lower, upper = np.log(np.array(case.bounds(name)) / value)
        model.add_design_var(f"log_{name}", lower=lower, upper=upper)
    model.add_objective("log_objective")
    for name in driver_constraints(case):
        model.add_constraint(name, lower=CLEARANCE)
    return new_problem(model, driver=driver, **options)


def make_driver(case: Case, watcher: Any) -> Any:
    """The stock driver that the case asks for, whose evaluations pass through a watcher."""
    settings = case.optimize
    base: Any = om.ScipyOptimizeDriver if settings.optimizer == "slsqp" else om.pyOptSparseDriver

    class Driver(base):
        def _run_solve_nonlinear(self) -> None:
            watcher.evaluate(super()._run_solve_nonlinear)

        def _compute_totals(self, *arguments: Any, **options: Any) -> Any:
            watcher.iterate()
            totals = super()._compute_totals(*arguments, **options)
            # SciPy's SLSQP misreads a gradient that is not contiguous.
            return np.ascontiguousarray(totals) if isinstance(totals, np.ndarray) else totals

    tolerance, most = settings.tolerance, settings.max_iterations
    if settings.optimizer == "slsqp":
        driver = Driver(optimizer="SLSQP", tol=tolerance, maxiter=most, disp=False)
    else:
        name = "IPOPT" if settings.optimizer == "ipopt" else "SLSQP"
        try:
            getattr(import_module("pyoptsparse"), name)()
        except (
            Exception
        ):  # pyOptSparse has its own error for an optimiser that it was built without
            raise InputError(
                f'optimize.optimizer = "{settings.optimizer}" needs '
                f"pyOptSparse with {name}. Install it with "
                '`conda install -c conda-forge pyoptsparse cyipopt`, or use "slsqp".'
            ) from None
        driver = Driver(optimizer=name, print_results=False, output_dir=None)
        driver.opt_settings = {"ACC": tolerance, "MAXIT": most, "IPRINT": -1}
        if name == "IPOPT":
            driver.opt_settings = {
                "tol": 100 * tolerance,
                "constr_viol_tol": CLEARANCE / 2,
                # At a kink the gradient never vanishes, so a settled objective must do.
                "acceptable_tol": 1.0,
                "acceptable_iter": 5,
                "acceptable_obj_change_tol": 10 * tolerance,
                "acceptable_constr_viol_tol": CLEARANCE / 2,
                "acceptable_compl_inf_tol": 10 * tolerance,
                "max_iter": most,
                "mu_strategy": "adaptive",
                "limited_memory_max_history": 30,
                "print_level": 0,
                "file_print_level": 0,
                "sb": "yes",
            }
    driver.options["singular_jac_behavior"] = "ignore"
    return driver
