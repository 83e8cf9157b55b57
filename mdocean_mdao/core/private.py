"""Every use of a part of a library that is not its public interface.

docs/architecture.md says why each stays. `tests/core/test_private.py` fails if an upgrade removes
one.
"""

import ast
import time
from collections.abc import Iterable, Iterator
from fnmatch import fnmatchcase
from functools import partial, reduce
from typing import Any

import numpy as np
import openmdao.api as om
from openmdao.core.driver import Driver as BaseDriver
from openmdao.core.driver import RecordingDebugging
from openmdao.utils.mpi import MPI

AUTO_IVC = "_auto_ivc"  # the component that feeds every unconnected input
SERIAL = {"comm": MPI.COMM_SELF} if MPI else {}  # a problem's options, to share no MPI rank
NO_REFERENCE_COUNTING = {"_nrt": False}  # Numba's option to count no references to arrays


def wanted_inputs(component: om.ExplicitComponent, names: Iterable[str]) -> list[str]:
    """The inputs whose partials the derivatives under way will use."""
    relevant = component._relevance.is_relevant
    return [name for name in names if relevant(f"{component.pathname}.{name}")]


def differentiated(part: om.ExplicitComponent) -> bool:
    """Whether a component lies between the design variables and the responses, if that is known."""
    relevance = part._problem_meta["relevance"]
    if not relevance:
        return True
    with relevance.all_seeds_active():
        return bool(relevance.is_relevant_system(part.pathname))


class SparseSeeds(om.ExplicitComponent):
    """A component whose forward Jacobian-vector products pass over the inputs that do not move.

    OpenMDAO applies every partial for every design variable, though most reach only a few inputs.
    """

    _seed_vector: Any = None  # of the setup to which `_paths` and `_starts` belong

    def _apply_linear(self, mode: str, scope_out: Any = None, scope_in: Any = None) -> None:
        seeds = self._dinputs.asarray()
        if mode == "fwd" and seeds.size:
            if self._seed_vector is not self._dinputs:
                self._seed_vector = self._dinputs
                paths, starts, _ = zip(*self._dinputs.ranges(), strict=True)
                self._paths, self._starts = np.array(paths, object), np.array(starts)
            moving = frozenset(self._paths[np.logical_or.reduceat(seeds != 0, self._starts)])
            scope_in = moving if scope_in is None else moving & scope_in
        super()._apply_linear(mode, scope_out, scope_in)


def difference_undeclared_partials(system: Any) -> None:
    """Have a component that declares no partials use differences; OpenMDAO would take zeros."""
    for part in system.system_iter(include_self=True, typ=om.ExplicitComponent):
        if not (type(part).__module__.startswith("openmdao.") or "setup_partials" in vars(part)):
            part.setup_partials = partial(_declare_differences, part)


def _declare_differences(part: om.ExplicitComponent) -> None:
    type(part).setup_partials(part)
    has_partials = part._declared_partials_patterns or part.matrix_free
    if not has_partials and part.get_io_metadata("input", []):
        part.declare_partials("*", "*", method="fd", form="central", step_calc="rel_element")


class Cycle(om.Group):
    """A group whose components all lie on one cycle.

    OpenMDAO warns that it will not split a group that has a direct solver around an optimiser's
    loop. It cannot split a cycle in any case, so there is nothing to warn of.
    """

    def _get_relevance_modifiers(self, grad_groups: Any, always_opt_comps: Any) -> None:
        pass


def root(system: Any) -> om.Group:
    """The model at the top of a system's problem."""
    return system._problem_meta["model_ref"]()


def system_at(system: Any, path: str) -> Any:
    """The system at an absolute path, within the problem of another system."""
    return reduce(getattr, path.split(".") if path else [], root(system))


def refresh(group: om.Group) -> None:
    """Bring a group's own list of variables up to date, within its `configure`."""
    group._setup_var_data()


def make_declarations_static(group: om.Group) -> None:
    """Treat the design variables and responses of a group's `configure` as declared before setup.

    `set_design_var_options` knows no others. Declaring them after a first setup would need a
    second, which not every user's group survives.
    """
    group._static_design_vars.update(group._design_vars)
    group._static_responses.update(group._responses)


def groups_without_default(group: om.Group, name: str) -> Iterator[om.Group]:
    """A group, and those to which it promotes an input, until one has a default for that input."""
    while name not in group._group_inputs:
        yield group
        patterns = [entry[0] for kind in ("any", "input") for entry in group._var_promotes[kind]]
        if not any(isinstance(each, str) and fnmatchcase(name, each) for each in patterns):
            return
        group = system_at(group, group.pathname.rpartition(".")[0])


def is_exponent(model: om.Group, path: str) -> bool:
    """Whether an input is only part of a number, as `ExecComp` makes `e6` of the number 2e6."""
    *parents, name = path.split(".")
    component = reduce(getattr, parents, model)
    if not isinstance(component, om.ExecComp):
        return False
    nodes = (node for text in component._exprs for node in ast.walk(ast.parse(text.strip())))
    return name not in {node.id for node in nodes if isinstance(node, ast.Name)}


def run_components(model: om.Group, parts: Iterable[om.ExplicitComponent]) -> None:
    """Run some of a model's components in turn, each on its sources' present values."""
    with model._scaled_context_all():  # a transfer expects scaled outputs
        for part in parts:
            system = model
            for name in part.pathname.split("."):
                system._transfer("nonlinear", "fwd", name)
                system = getattr(system, name)
            part._solve_nonlinear()


class FailureGuard:
    """Makes a failed run of a model leave NaN, where OpenMDAO leaves the last run's values.

    The next run starts from the values before the failure, so that no solver starts from NaN.

    `DifferentialEvolutionDriver` ignores a failure, and one NaN among its objectives hides the
    best point of that generation. Under that driver, a failed run has the worst possible objective
    and constraints instead.
    """

    def __init__(self, model: om.Group) -> None:
        self.model, self.saved = model, list[np.ndarray]()
        model._solve_nonlinear = self

    def __call__(self) -> None:
        model = self.model
        vectors = [vector.asarray() for vector in model.get_nonlinear_vectors()]
        for vector, saved in zip(vectors, self.saved, strict=False):
            np.copyto(vector, saved, where=~np.isfinite(vector))
        self.saved, before = [], [vector.copy() for vector in vectors]
        try:
            type(model)._solve_nonlinear(model)
        except BaseException:
            self.saved = before
            self._mark_outputs_as_failed()
            for group in model.system_iter(include_self=True, typ=om.Group):
                group._transfer("nonlinear", "fwd")
            raise

    def _mark_outputs_as_failed(self) -> None:
        model, worst = self.model, self._worst_responses()
        outputs = model.get_nonlinear_vectors()[1]
        metadata = model.get_io_metadata("output", ["tags", "ref", "ref0"], return_rel_names=False)
        for path, start, stop in outputs.ranges():
            meta = metadata[path]
            if "openmdao:indep_var" not in meta["tags"]:
                scale = np.ravel(meta["ref"] - meta["ref0"])  # the vector is scaled during a run
                outputs.asarray()[start:stop] = worst.get(path, np.nan) / scale

    def _worst_responses(self) -> dict[str, float]:
        """The infinite value of each response by its path, if the driver needs such values."""
        callers = [name for name, _ in self.model._recording_iter.stack]
        if "DifferentialEvolution" not in callers:
            return {}
        worst = {meta["source"]: -np.inf for meta in self.model.get_constraints().values()}
        for meta in self.model.get_objectives().values():
            is_maximised = meta["total_scaler"] is not None and np.all(meta["total_scaler"] < 0)
            worst[meta["source"]] = -np.inf if is_maximised else np.inf
        return worst


class Driver(BaseDriver):
    """What a driver needs of its base class. Values are unscaled, in their declared units."""

    def __init__(self) -> None:
        super().__init__()
        self.options.declare("singular_jac_behavior", "ignore", values=("ignore", "warn", "error"))

    @property
    def model(self) -> om.Group:
        """The problem's model."""
        return self._problem().model

    def read_declarations(self) -> tuple[dict, dict, dict]:
        """The metadata of the design variables, the objectives and the constraints.

        Call it at the start of each run, before `run_model` and `jacobian`.
        """
        self.variables = self.model.get_design_vars(use_prom_ivc=True)
        objectives = self.model.get_objectives(use_prom_ivc=True)
        constraints = self.model.get_constraints(use_prom_ivc=True)
        self.response_names = [*objectives, *constraints]
        return self.variables, objectives, constraints

    def run_model(self, design: dict[str, np.ndarray]) -> None:
        """Run the model at a design, and record it whether it fails or not."""
        for name, value in design.items():
            self._set_design_var(name, value, units=self.variables[name]["units"])
        with RecordingDebugging(type(self).__name__, self.iter_count, self):
            self.iter_count += 1
            start = time.perf_counter()
            self.model.run_solve_nonlinear()
            self.result.model_time += time.perf_counter() - start
            self.result.model_evals += 1

    def jacobian(self) -> np.ndarray:
        """Total derivatives of the objectives and then the constraints."""
        return self._compute_totals(
            self.response_names, list(self.variables), return_format="array", driver_scaling=False
        )
