"""Meshes of quadratic shells, from patches of cells in (radius, angle, height). SI units.

Stress is read as its mean over a cell, which keeps its size as the elements in it are refined.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

SAME = 1e-6  # m: nodes nearer than this are one
_NODES = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]) / 2
_BAY = 0.0, 0.4, 0.6  # a bay's cells start here, so one lies in its middle


class Patch(NamedTuple):
    """Elements, with a row for each."""

    points: np.ndarray  # [element, node, xyz]
    part: np.ndarray
    thickness: np.ndarray
    gauge: np.ndarray  # elements with one number are read together; -1 is not read


def middles(lines: np.ndarray) -> np.ndarray:
    """The middle of each gap."""
    return (lines[1:] + lines[:-1]) / 2


def bays(supports: Sequence[float] | np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Lines that cut each bay between supports in three, and which cells are in mid-bay."""
    ends = np.asarray(supports)
    lines = np.append(ends[:-1, None] + np.outer(np.diff(ends), _BAY), ends[-1])
    return lines, np.arange(lines.size - 1) % 3 == 1


class Mesh:
    """Patches, which are joined wherever their nodes meet. `share` is its part of the whole."""

    def __init__(self, share: float, fineness: int) -> None:
        self.share, self.fineness, self._patches, self._cells = share, fineness, list[Patch](), 0

    def add(
        self,
        part: Any,
        radius: Any,
        angle: Any,
        z: Any,
        thickness: Any,
        read: Any = False,
        pooled: bool = False,
    ) -> None:
        """The coordinates broadcast to a grid of corners, and the rest to its cells.

        The cells of a `pooled` patch are read together along the grid's second axis.
        """
        grid = np.stack(np.broadcast_arrays(radius, angle, z), axis=-1).astype(float)
        steps = np.indices((self.fineness,) * 2).reshape(2, -1, 1)
        u, v = ((steps + _NODES.T[:, None]) / self.fineness)[..., None]
        a, b, c, d = (
            each[:, :, None, None]
            for each in (grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:])
        )
        r, turn, height = np.moveaxis((1 - v) * (a + u * (b - a)) + v * (d + u * (c - d)), -1, 0)
        points = np.stack([r * np.cos(turn), r * np.sin(turn), height], -1).reshape(-1, 8, 3)
        rows, columns = np.indices(shape := a.shape[:2])
        gauges = np.where(read, self._cells + rows * shape[1] + columns * (not pooled), -1)
        self._cells += rows.size
        each = (
            np.broadcast_to(v, shape).repeat(self.fineness**2) for v in (part, thickness, gauges)
        )
        self._patches.append(Patch(points, *each))

    @cached_property
    def elements(self) -> Patch:
        """All of them."""
        return Patch(*map(np.concatenate, zip(*self._patches, strict=True)))

    @cached_property
    def joined(self) -> tuple[np.ndarray, np.ndarray]:
        """The nodes, and each element's."""
        points = self.elements.points.reshape(-1, 3)
        pairs = KDTree(points).query_pairs(SAME, output_type="ndarray")
        links = coo_matrix((np.ones(len(pairs)), pairs.T), (len(points),) * 2)
        numbers = connected_components(links, directed=False)[1]
        return points[np.unique(numbers, return_index=True)[1]], numbers.reshape(-1, 8)

    @property
    def nodes(self) -> np.ndarray:
        """As [node, xyz]."""
        return self.joined[0]

    @property
    def centres(self) -> np.ndarray:
        """The elements', as rows of x, y and z."""
        points = self.elements.points
        return (points[:, 4:].sum(axis=1) / 2 - points[:, :4].sum(axis=1) / 4).T

    @property
    def normals(self) -> np.ndarray:
        """Each element's, as long as its area."""
        points = self.elements.points
        return np.cross(points[:, 5] - points[:, 7], points[:, 6] - points[:, 4])

    def volume(self) -> float:
        """Of the steel in the whole of which this is a share."""
        return np.linalg.norm(self.normals, axis=1) @ self.elements.thickness / self.share

    def at(
        self, radius: float | None = None, angle: float | None = None, z: float | None = None
    ) -> np.ndarray:
        """The nodes that have the given coordinates."""
        x, y, height = self.nodes.T
        found = np.hypot(x, y), np.arctan2(np.where(abs(y) < SAME, 0.0, y), x), height
        pairs = zip(found, (radius, angle, z), strict=True)
        return np.flatnonzero(
            np.all([abs(a - b) < SAME for a, b in pairs if b is not None], axis=0)
        )

    def along(self, nodes: np.ndarray, place: np.ndarray) -> np.ndarray:
        """How much of a line each of its nodes stands for, given their places along it."""
        order, weights = np.argsort(place), np.zeros(len(nodes))
        lengths = np.diff(place[order][::2])
        for edge, share in ((slice(0, -1, 2), 1), (slice(1, None, 2), 4), (slice(2, None, 2), 1)):
            weights[order[edge]] += lengths * share / 6
        return weights
