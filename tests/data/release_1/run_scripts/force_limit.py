"""The paper's study of average power and structural load against the generator's force rating."""

from matplotlib.figure import Figure

from mdocean_mdao import plots, sweep

table = sweep(vary={"max_force": (1e5, 7e6, 40)})
force = table["design.max_force"] / 1e6
figure = Figure((9, 3.6), layout="constrained")
power, load = figure.subplots(1, 2)
power.plot(force, table["average_power"] / 1e3)
power.set(xlabel="Force rating (MN)", ylabel="Average power (kW)", ylim=0)
load.plot(force, table["operational_force"] / 1e6, label="in operation")
load.plot(force, table["storm_force"] / 1e6, label="in a storm")
load.set(xlabel="Force rating (MN)", ylabel="Heave load (MN)", ylim=0)
load.legend()
plots.save_figure(figure, "out/force_limit.png")
print(table[["design.max_force", "average_power", "operational_force"]].iloc[::8])
