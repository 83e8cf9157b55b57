"""These fail when a library changes a private part that `core/private.py` uses."""

import re

import numba
import numpy as np
import openmdao.api as om
import pytest
from helpers import ROOT

from mdocean_mdao.core import private


def test_openmdao_still_says_which_partials_are_wanted():
    class Sum(om.ExecComp):
        def compute_partials(self, inputs, partials):
            self.wanted = private.wanted_inputs(self, ["a", "b"])
            super().compute_partials(inputs, partials)

    problem = om.Problem(reports=False)
    part = problem.model.add_subsystem("part", Sum("c = a + b"), promotes=["*"])
    problem.setup().run_model()
    problem.compute_totals("c", "b")
    assert part.wanted == ["b"]


def test_openmdao_still_says_which_components_are_differentiated():
    problem = om.Problem(reports=False)
    parts = [
        problem.model.add_subsystem(
            f"for_{output}", om.ExecComp(f"{output} = 2 * a"), promotes=["*"]
        )
        for output in "bc"
    ]
    problem.model.add_design_var("a")
    problem.model.add_objective("b")
    problem.setup().final_setup()
    assert [private.differentiated(part) for part in parts] == [True, False]


@pytest.mark.parametrize("mode", ["fwd", "rev"])
def test_partials_are_applied_only_for_inputs_that_move(mode):
    class Sum(private.SparseSeeds):
        def setup(self):
            self.add_input("a", shape=2)
            self.add_input("b")
            self.add_output("c")
            self.declare_partials("c", "a", val=[[2.0, 3.0]])
            self.declare_partials("c", "b", val=np.inf)  # inf x 0 would be NaN

    problem = om.Problem(reports=False)
    problem.model.add_subsystem("part", Sum(), promotes=["*"])
    problem.setup(mode=mode).run_model()
    totals = problem.compute_totals("c", ["a", "b"], return_format="array")
    assert totals[0].tolist() == [2, 3, np.inf]


def test_openmdao_still_has_the_hook_that_a_cycle_overrides():
    assert callable(om.Group._get_relevance_modifiers)


def test_openmdao_still_shows_a_group_its_place_while_it_is_configured():
    class Inner(om.Group):
        def configure(self):
            private.refresh(self)
            self.seen = list(self.get_io_metadata("input")), private.connected_inputs(self)
            self.open = [
                [g.pathname for g in private.groups_without_default(self, n)] for n in "ab"
            ]

    problem = om.Problem(reports=False)
    inner = problem.model.add_subsystem("inner", Inner(), promotes=["*"])
    inner.add_subsystem("one", om.ExecComp("c = a + b"), promotes=["*"])
    inner.add_subsystem("two", om.ExecComp("f = d"), promotes=["*"])
    inner.connect("c", "d")
    problem.model.set_input_defaults("b", 1.0)
    problem.setup()
    assert inner.seen == (["one.a", "one.b", "two.d"], {"d"})
    assert inner.open == [["inner", ""], ["inner"]]


def test_numba_still_compiles_without_reference_counts():
    build = numba.njit(**private.NO_REFERENCE_COUNTING)
    assert build(lambda values: values[1])(np.arange(2.0)) == 1
    with pytest.raises(numba.TypingError):
        build(lambda: np.zeros(2))()


def test_no_other_file_reaches_into_another_object():
    reach = re.compile(
        r"(?<!\bself)(?<!\bcls)(?<=[\w)\]])\._(?!_|exit|fields|replace|asdict|make)\w+"
    )
    files = set((ROOT / "mdocean_mdao").rglob("*.py")) - {ROOT / "mdocean_mdao/core/private.py"}
    assert not [(file.name, found) for file in files if (found := reach.findall(file.read_text()))]


def test_no_other_file_imports_from_inside_a_library_or_names_its_parts():
    inside = re.compile(r"^from (?:openmdao|numba)\.\w+[\w.]* import|_auto_ivc", re.MULTILINE)
    files = set((ROOT / "mdocean_mdao").rglob("*.py")) - {ROOT / "mdocean_mdao/core/private.py"}
    assert not [file.name for file in files if inside.search(file.read_text())]
