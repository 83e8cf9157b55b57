"""N2 and XDSM diagrams, read from a live OpenMDAO problem."""

import shutil
import subprocess
import textwrap
import warnings
from collections import defaultdict
from pathlib import Path
from typing import Any, NamedTuple

import openmdao.api as om
from jinja2 import Environment, PackageLoader
from pyxdsm.XDSM import XDSM

from ..core.disk_cache import scratch_folder
from ..core.private import AUTO_IVC, is_exponent
from ..files import write_text
from ..saving import Output
from .couplings import coupling_labels

_USER, _DRIVER = "_U_", "optimiser"
_CHARACTERS, _LINES = 18, 4  # that a cell of the page holds
_TIKZ = {"optimization": "Optimization", "mda": "MDA", "function": "Function"}


class Graph(NamedTuple):
    """Blocks by path as (kind, label), the variables between them, and their nested order."""

    nodes: dict[str, tuple[str, str]]
    edges: dict[tuple[str, str], list[str]]
    workflow: list


def _iterates(system: Any) -> bool:
    return isinstance(system, om.Group) and not isinstance(
        system.nonlinear_solver, om.NonlinearRunOnce
    )


def _holds_loop(system: Any) -> bool:
    return any(map(_iterates, system.system_iter(include_self=True)))


def _blocks(group: om.Group, nodes: dict[str, tuple[str, str]], opened: bool) -> list:
    """Add a group's blocks and return their workflow. Groups that hold a loop may be `opened`."""
    steps: list = []
    if _iterates(group):
        solver = type(group.nonlinear_solver).__name__.replace("NonlinearBlockGS", "NLBGS")
        label = f"{group.name or 'model'}: {solver.removesuffix('Solver')}"
        nodes[group.pathname or "model"] = "mda", label
    for system in group.system_iter(recurse=False):
        if opened and _holds_loop(system):
            steps += _blocks(system, nodes, opened)
        elif system.name != AUTO_IVC and system.get_io_metadata("output", []):
            nodes[system.pathname] = "group" if _holds_loop(system) else "function", system.name
            steps.append(system.pathname)
    return [group.pathname or "model", steps] if _iterates(group) else steps


def graph(problem: om.Problem, level: om.Group | None = None) -> Graph:
    """The blocks and connections of a problem that has been set up, or of one group's children."""
    problem.final_setup()
    model = problem.model
    designs = {meta["source"] for meta in model.get_design_vars().values()}
    if level and level.pathname:
        designs = set()
    nodes = {_DRIVER: ("optimization", "optimiser")} if designs else {}
    steps = _blocks(level or model, nodes, opened=not level)
    order = list(nodes)
    edges: dict[tuple[str, str], dict[str, None]] = defaultdict(dict)

    def block(path: str) -> str:
        return max((name for name in nodes if path.startswith(f"{name}.")), key=len, default=_USER)

    for path in model.get_io_metadata("input", metadata_keys=[], return_rel_names=False):
        if is_exponent(model, path):
            continue
        source, name = model.get_source(path), path.rpartition(".")[2]
        start, end = _DRIVER if source in designs else block(source), block(path)
        if _USER != start != end != _USER and order.index(start) > order.index(end):
            loops = [
                n
                for n in nodes
                if nodes[n][0] == "mda" and all(p.startswith(f"{n}.") for p in (start, end))
            ]
            if loops:  # feedback passes through the solver
                edges[start, loops[-1]][name] = None
                start = loops[-1]
        if start != end and (end != _USER or (level and level.pathname)):
            edges[start, end][name] = None
    for meta in model.get_responses().values() if designs else ():
        edges[block(meta["source"]), _DRIVER][meta["source"].rpartition(".")[2]] = None
    return Graph(
        nodes,
        {pair: list(names) for pair, names in edges.items()},
        [_DRIVER, steps] if designs else steps,
    )


def _label(names: list[str]) -> list[str]:
    """As many of the variables as fit in a cell, the main ones first, each on lines of its own."""
    labels = coupling_labels(names)
    lines: list[str] = []
    for shown, label in enumerate(labels):
        wrapped = textwrap.wrap(label, _CHARACTERS)
        if shown and len(lines) + len(wrapped) + (shown < len(labels) - 1) > _LINES:
            return [*lines, f"+ {len(labels) - shown} more"]
        lines += wrapped
    return lines


def _drawing(found: Graph) -> dict:
    """Blocks down the diagonal, and variables in their source's row and their reader's column."""
    place = {name: number for number, name in enumerate(found.nodes, 1)} | {_USER: 0}
    edges = [(place[a], place[b], names, _label(names)) for (a, b), names in found.edges.items()]
    first = 0 if any(column == 0 for _, column, *_ in edges) else 1
    return {"nodes": list(found.nodes.values()), "edges": edges, "first": first}


def _html(problem: om.Problem) -> str:
    """A small diagram for the model and for each group that holds a loop: one would not fit."""
    groups = [problem.model, *filter(_holds_loop, problem.model.system_iter(typ=om.Group))]
    levels = {group.pathname or "model": _drawing(graph(problem, group)) for group in groups}
    pages = Environment(loader=PackageLoader(__package__), autoescape=True)
    return pages.get_template("xdsm.html").render(levels=levels)


def _tikz(found: Graph) -> XDSM:
    def lines(names: list[str]) -> list[str]:
        shown = names if len(names) <= 4 else [*names[:3], f"and {len(names) - 3} more"]
        return [r"\text{" + name.replace("_", " ") + "}" for name in shown]

    ids, drawing = {name: f"n{number}" for number, name in enumerate(found.nodes)}, XDSM()
    for name, (kind, label) in found.nodes.items():
        drawing.add_system(ids[name], _TIKZ[kind], lines([label]))
    for (start, end), names in found.edges.items():
        if start == _USER:
            drawing.add_input(ids[end], lines(coupling_labels(names)))
        else:
            drawing.connect(ids[start], ids[end], lines(coupling_labels(names)))

    def trace(steps: list) -> list[str]:
        path: list[str] = []
        for step in steps:
            path += [*trace(step), path[-1]] if isinstance(step, list) else [ids[step]]
        return path

    drawing.add_process(trace(found.workflow), arrow=True)
    return drawing


def write_diagrams(problem: om.Problem, folder: str | Path) -> list[Path]:
    """Write n2.html, xdsm.html, xdsm.tikz and xdsm.tex, and xdsm.pdf where LaTeX can make it.

    Args:
        problem: Any problem that is set up.
        folder: Where to write.

    Returns:
        The files that were written.

    Raises:
        InputError: The folder cannot be written.
    """
    problem.final_setup()
    output = Output(folder, "diagram")
    with output as stage:
        om.n2(
            problem,
            str((stage / "n2.html").absolute()),
            show_browser=False,
            display_in_notebook=False,
            values=False,
        )
        write_text(stage / "xdsm.html", _html(problem))
        files = [stage / "n2.html", stage / "xdsm.html", *_write_latex(graph(problem), stage)]
    return output.final_paths(files)


def _write_latex(diagram: Graph, folder: Path) -> list[Path]:
    """Write the XDSM's sources, and its PDF where LaTeX can make it. Returns those files."""
    with scratch_folder() as scratch:
        _tikz(diagram).write("xdsm", build=False, outdir=scratch)
        latex = shutil.which("pdflatex")
        if latex:
            command = [latex, "-halt-on-error", "-interaction=batchmode", "xdsm.tex"]
            if subprocess.run(command, cwd=scratch, capture_output=True).returncode:
                warnings.warn(
                    "LaTeX could not make xdsm.pdf. Run pdflatex on xdsm.tex to see why.",
                    stacklevel=3,
                )
        made = [Path(scratch, name) for name in ("xdsm.tikz", "xdsm.tex", "xdsm.pdf")]
        return [Path(shutil.copyfile(path, folder / path.name)) for path in made if path.exists()]
