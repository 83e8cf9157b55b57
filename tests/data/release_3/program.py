"""Uses the documented functions, classes and arguments, and prints what they give as JSON."""

import json
import tempfile
from pathlib import Path

import openmdao.api as om

import mdocean_mdao as md
from mdocean_mdao import plots

here = Path(__file__).parent
case = md.load_case(here / "case.toml", {"design.float_diameter": 22.0})
result = md.evaluate(case)
found = {"results": result.results, "constraints": result.constraints}
wrt = ["float_diameter", "site.depth", "economics.life"]
found["gradients"] = md.gradients(result, of=["lcoe"], wrt=wrt)["lcoe"]
table = md.sea_states(case)
found["sea_states"] = {name: table[name][3] for name in ("power", "drive_loss", "running")}

problem = md.build_problem(case)
found["problem"] = {"life": problem["project_life"].item()}
problem.set_val("project_life", 25.0)
problem.set_val("required_life", 30.0)
problem.run_model()
found["problem"] |= {
    "design_variables": len(problem.model.get_design_vars()),
    "constraints": len(problem.model.get_constraints()),
    "lcoe": problem.model.scalars()["lcoe"],
    "by_life": problem.compute_totals("lcoe", "project_life", return_format="array").item(),
}

deck = om.ExecComp("deck_area = pi * float_diameter**2 / 4", float_diameter={"units": "m"})
driven = md.build_problem(driver=md.Optimizer(tolerance=1e-6), add={"deck": deck})
driven.model.add_constraint("deck_area", upper=700)
driven.setup()
assert driven.run_driver().success
found["optima"] = {"lcoe": driven["lcoe"].item(), "deck_area": driven["deck_area"].item()}

fleet = md.evaluate(md.load_case(here / "fleet.toml"))
found["fleet"] = {name: site.results["average_power"] for name, site in fleet.sites.items()}
spread = md.uncertainty(case, 16, seed=2)
found["uncertainty"] = spread.quantiles["lcoe"]
with tempfile.TemporaryDirectory() as folder:
    files, notes = md.export(md.load_case(), folder)
    found["export"] = {path.name: int(path.parent == Path(folder)) for path in files}
    md.write_report(result, folder, uncertainty=spread)
    plots.save_figure(plots.power_matrix(result), Path(folder) / "power.png")
    assert all(path.exists() for path in (*files, Path(folder) / "report.html"))
print(json.dumps(found, indent=1))
