"""Optimise the generator and the float with a stock driver, inside your own OpenMDAO problem."""

import openmdao.api as om

from mdocean_mdao import MDF

problem = om.Problem(reports=False, group_by_pre_opt_post=False)
problem.model.add_subsystem("converter", MDF(), promotes=["*"])
problem.model.add_design_var("float_diameter", lower=12, upper=28, ref=20)
problem.model.add_design_var("max_force", lower=1e6, upper=1e7, ref=5e6)
problem.model.add_design_var("max_power", lower=1e5, upper=1e6, ref=3e5)
problem.model.add_objective("lcoe")
for name in ("plate_yield_margin", "float_slenderness_margin", "plate_slenderness_margin"):
    problem.model.add_constraint(name, lower=0)
problem.driver = om.ScipyOptimizeDriver(optimizer="SLSQP", disp=False)
problem.setup()
if not problem.run_driver().success:
    raise SystemExit("The optimiser did not converge.")
for name in ("float_diameter", "max_force", "max_power", "lcoe"):
    print(f"{name}: {problem[name][0]:.4g}")
