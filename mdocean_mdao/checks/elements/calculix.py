"""Write a deck for CalculiX, run it, and read what it prints."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from io import StringIO
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...errors import ConvergenceError, InputError
from ...files import write_text
from .mesh import Mesh

INSTALL = "`apt install calculix-ccx` or `conda install -c conda-forge calculix`"
_TRIES = 5


class Step(NamedTuple):
    """One set of loads."""

    forces: np.ndarray  # [node, xyz]
    pressures: np.ndarray  # along each element's normal


class Deck(NamedTuple):
    """A mesh with its supports and loads. One that `buckles` has a single step."""

    name: str
    mesh: Mesh
    youngs_modulus: float
    poisson_ratio: float
    supports: list[tuple[np.ndarray, tuple[int, ...]]]  # nodes, and the freedoms that they lose
    steps: list[Step]
    buckles: bool = False
    turned: np.ndarray | None = None  # nodes whose freedoms are radial, round and up


class Answer(NamedTuple):
    """For each step, or for the first mode."""

    displacements: np.ndarray  # [step, node, xyz]
    reactions: np.ndarray  # the same
    stresses: np.ndarray  # [step, element, (membrane, bending), (xx, yy, zz, xy, xz, yz)]
    factor: float | None


def _lines(deck: Deck, scale: float) -> Iterator[str]:
    nodes, elements = deck.mesh.joined
    yield "*NODE, NSET=NALL"
    yield from (f"{n}, {x:.9e}, {y:.9e}, {z:.9e}" for n, (x, y, z) in enumerate(nodes.tolist(), 1))
    yield f"*MATERIAL, NAME=STEEL\n*ELASTIC\n{deck.youngs_modulus:.6e}, {deck.poisson_ratio:.6f}"
    yield "*ELEMENT, TYPE=S8R, ELSET=EALL"
    yield from (", ".join(map(str, [n, *row])) for n, row in enumerate((elements + 1).tolist(), 1))
    thicknesses = deck.mesh.elements.thickness.round(6)
    for n, thickness in enumerate(np.unique(thicknesses)):
        yield f"*ELSET, ELSET=T{n}"
        yield from map(str, np.flatnonzero(thicknesses == thickness) + 1)
        yield f"*SHELL SECTION, ELSET=T{n}, MATERIAL=STEEL\n{thickness:.6f}"
    if deck.turned is not None:
        yield from ("*NSET, NSET=TURNED", *map(str, deck.turned + 1))
        yield "*TRANSFORM, NSET=TURNED, TYPE=C\n0, 0, 0, 0, 0, 1"
    yield "*BOUNDARY"
    yield from (f"{n + 1}, {i}, {i}" for held, lost in deck.supports for n in held for i in lost)
    for forces, pressures in deck.steps:
        yield "*STEP\n*BUCKLE\n2, 1e-4, 30" if deck.buckles else "*STEP\n*STATIC"
        yield "*CLOAD, OP=NEW"
        yield from (f"{n + 1}, {i + 1}, {scale * forces[n, i]:.8e}" for n, i in np.argwhere(forces))
        yield "*DLOAD, OP=NEW"
        yield from (f"{n + 1}, P, {scale * pressures[n]:.8e}" for n in np.flatnonzero(pressures))
        yield "*NODE PRINT, NSET=NALL, GLOBAL=YES\nU" + ", RF" * (not deck.buckles)
        yield "*EL PRINT, ELSET=EALL, GLOBAL=YES\nS\n" * (not deck.buckles) + "*END STEP"


def write(deck: Deck, folder: Path, scale: float = 1.0) -> None:
    """Save a deck, with its loads times a scale."""
    write_text(folder / f"{deck.name}.inp", "\n".join(_lines(deck, scale)) + "\n")


def find(ccx: str | Path | None) -> str:
    """The solver: the one named, or that of MDOCEAN_CCX, or the one on the PATH."""
    name = str(ccx or os.environ.get("MDOCEAN_CCX") or "ccx")
    if not (found := shutil.which(name)):
        raise InputError(
            f"CalculiX ({name}) was not found. Install it with {INSTALL}, "
            "or give its path with --ccx or MDOCEAN_CCX."
        )
    return os.path.abspath(found)


class Solver(NamedTuple):
    """CalculiX, in a folder, with the seconds that each of its runs may take."""

    ccx: str
    folder: Path
    time_limit: float

    def _run(self, name: str) -> tuple[int, str]:
        """Its exit status and what it said. It is gone when this ends, even by Ctrl-C."""
        threads = {"OMP_NUM_THREADS": str(min(os.cpu_count() or 1, 4))}
        streams: dict = {
            "stdin": subprocess.DEVNULL,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.STDOUT,
        }
        with subprocess.Popen(
            [self.ccx, "-i", name], cwd=self.folder, env=os.environ | threads, **streams
        ) as process:
            try:
                log = process.communicate(timeout=self.time_limit)[0]
            finally:
                process.kill()
                process.wait()
        return process.returncode, log.decode(errors="replace")

    def _printed(self, deck: Deck, scale: float) -> str:
        write(deck, self.folder, scale)
        (printed := self.folder / f"{deck.name}.dat").unlink(missing_ok=True)
        try:
            status, log = self._run(deck.name)
        except subprocess.TimeoutExpired:
            raise ConvergenceError(
                f"CalculiX ran past {self.time_limit:g} s on {deck.name}.inp. Raise --time-limit."
            ) from None
        except OSError as error:
            raise InputError(f"Cannot run {self.ccx}: {error.strerror}. Check --ccx.") from None
        for scrap in (f"{deck.name}.{end}" for end in ("12d", "cvg", "frd", "sta")):
            (self.folder / scrap).unlink(missing_ok=True)
        (self.folder / "spooles.out").unlink(missing_ok=True)
        write_text(self.folder / f"{deck.name}.log", log)
        if status or "*ERROR" in log or not printed.exists():
            said = " ".join(log[log.find("*ERROR") :][:200].split()) if "*ERROR" in log else ""
            raise _failed(deck, said or f"It ended with status {status}.")
        return printed.read_text(errors="replace")

    def solve(self, deck: Deck, scale: float = 1.0) -> Answer:
        """Solve a deck. `scale` is a guess at something under its buckling factor.

        CalculiX finds the factors nearest to 1, not the least. So the load is scaled until the
        nearest lies clearly above 1.
        """
        for _ in range(_TRIES):
            printed = self._printed(deck, scale)
            try:
                answer = _read(deck, printed)
            except (ValueError, IndexError):
                raise _failed(deck, "Its results are incomplete.") from None
            if answer.factor is None:
                return answer
            if 1.15 < answer.factor < 10:
                return answer._replace(factor=answer.factor * scale)
            scale *= answer.factor / 4 if answer.factor > 0 else 4
        raise _failed(deck, "Its buckling factor did not settle.")


def _failed(deck: Deck, reason: str) -> ConvergenceError:
    return ConvergenceError(f"CalculiX failed on {deck.name}.inp. {reason} --out keeps its log.")


def _read(deck: Deck, text: str) -> Answer:
    def blocks(title: str, *shape: int) -> np.ndarray:
        found = re.findall(rf"^ {title} \(.*\n\n((?: .+\n)+)", text, re.MULTILINE)
        # An exponent of three digits is printed without its E.
        found = [re.sub(r"\d\.\d+-\d{3}", "0", block) for block in found]
        columns = range(-shape[-1], 0) if title != "stresses" else range(2, 8)
        values = np.array(
            [np.loadtxt(StringIO(b), usecols=columns, ndmin=2).reshape(shape) for b in found]
        )
        if len(values) < len(deck.steps) or not np.isfinite(values).all():
            raise ValueError
        return values

    nodes, elements = deck.mesh.joined
    moved = blocks("displacements", *nodes.shape)
    if deck.buckles:
        factor = float(re.findall(r"FACTOR\s+1\s+(\S+)", text)[0])
        return Answer(moved[-2:-1], np.empty(0), np.empty(0), factor)
    under, over = np.moveaxis(blocks("stresses", len(elements), 2, 4, 6).mean(axis=3), 2, 0)
    stresses = (
        np.stack([over + under, np.sqrt(3) * (over - under)], axis=2) / 2
    )  # from Gauss points
    return Answer(moved, blocks("forces", *nodes.shape), stresses, None)
