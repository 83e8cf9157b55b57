"""The paper's one-at-a-time sweep of the design variables, from half to twice the nominal."""

from mdocean_mdao import load_case, plots, sweep

nominal = load_case().design.model_dump()
table = sweep(vary={name: (value / 2, 2 * value) for name, value in nominal.items()}, levels=13)
for result in ("lcoe", "average_power", "design_cost"):
    plots.save_figure(plots.sweep(table, result), f"out/design_sweep_{result}.png")
print(table[table["status"] == "ok"].groupby("varied")["lcoe"].agg(["min", "max"]))
