"""What is fixed about a device's dynamics when its model is built: its parts, and their number."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import jax

from ..errors import InputError

DRAG_SHAPES = "point", "disc", "ring"
LIMIT_KINDS = "stroke", "travel", "immersion", "none"


@jax.tree_util.register_static
class Mechanism:
    """A device's degrees of freedom, PTOs, drag elements and motion limits, for `Dynamics`.

    It gives their number, their order and their kind. Their matrices and sizes are inputs of the
    dynamics, and so can be differentiated.

    Args:
        dofs: The name of each degree of freedom, in the order of the matrices.
        limits: The kind of each motion limit, by its name, in the order of `limit_kinematics`. A
            "stroke" limits a PTO's travel, and each PTO has one, in the order of `pto_kinematics`.
            A "travel" limits any other motion. An "immersion" limits a heave relative to the
            water's surface across a body on the axis. A limit of the kind "none" is not kept.
        drag: The shape of each drag element, in the order of `drag_kinematics`. A "point" is a
            Morison element. A "disc" and a "ring" are horizontal faces across which the wave's
            phase changes. For no drag, keep one element and give it no area.
        held: The degrees of freedom that are held still.
        loads: What the loads are reported for: a PTO by its number, or a degree of freedom by its
            name. By default, each PTO.
        working_dof: The degree of freedom whose mass and stiffness are the measure of the PTO's
            damping and stiffness. By default, the first that is free.

    Raises:
        InputError: A name or a kind is unknown, or there is no stroke.
    """

    def __init__(
        self,
        dofs: Sequence[str],
        limits: Mapping[str, str] | None = None,
        drag: Sequence[str] = ("point",),
        held: Sequence[str] = (),
        loads: Sequence[int | str] | None = None,
        working_dof: str | None = None,
    ) -> None:
        limits = {"stroke": "stroke"} if limits is None else limits
        if not isinstance(limits, Mapping):
            raise InputError('limits must give each name its kind, as in {"stroke": "stroke"}.')
        for argument, values in {"dofs": dofs, "drag": drag, "held": held, "loads": loads}.items():
            if isinstance(values, str) or not isinstance(values, Iterable | None):
                raise InputError(f"{argument} must be a list; got {values!r}.")
        self.dofs = tuple(dofs)
        self.limits = tuple(limits)
        self.limit_kinds = tuple(limits.values())
        self.drag = tuple(drag) or ("point",)
        self.held = tuple(held)
        self.ptos = self.limit_kinds.count("stroke")
        self.loads = tuple(range(self.ptos) if loads is None else loads)
        self.working_dof = working_dof or next((self.dofs[index] for index in self.free), "")
        self._check()

    def _check(self) -> None:
        if len(set(self.dofs)) < len(self.dofs) or not self.free:
            raise InputError("dofs must give each degree of freedom a name of its own, one free.")
        if not self.ptos:
            raise InputError('limits must have one limit of the kind "stroke" for each PTO.')
        moving = [self.dofs[index] for index in self.free]
        choices: list[tuple[str, Sequence, Sequence]] = [
            ("limits", self.limit_kinds, LIMIT_KINDS),
            ("drag", self.drag, DRAG_SHAPES),
            ("held", self.held, self.dofs),
            ("loads", self.loads or [None], [*range(self.ptos), *self.dofs]),
            ("working_dof", [self.working_dof], moving),
        ]
        for argument, values, allowed in choices:
            for value in values:
                if value not in allowed:
                    names = ", ".join(map(repr, allowed))
                    raise InputError(f"{argument} has {value!r}. Choose from {names}.")

    def __repr__(self) -> str:
        limits = dict(zip(self.limits, self.limit_kinds, strict=True))
        return (
            f"Mechanism(dofs={self.dofs}, limits={limits}, drag={self.drag}, held={self.held}, "
            f"loads={self.loads}, working_dof={self.working_dof!r})"
        )

    def __eq__(self, other: Any) -> bool:
        return isinstance(other, Mechanism) and repr(self) == repr(other)

    def __hash__(self) -> int:
        return hash(repr(self))

    @property
    def sizes(self) -> dict[str, int]:
        """The length of each axis that a variable of the dynamics may have."""
        return {
            "dof": len(self.dofs),
            "pto": self.ptos,
            "drag": len(self.drag),
            "limit": len(self.limits),
            "load": len(self.loads),
        }

    @property
    def unread(self) -> list[str]:
        """The variables of the geometry that these parts do not need."""
        names = []
        if set(self.drag) == {"point"}:
            names.append("drag_diameters")
        if "immersion" not in self.limit_kinds:
            names.append("limit_spans")
        return names

    @property
    def free(self) -> list[int]:
        """The indices of the degrees of freedom that move."""
        return [index for index, name in enumerate(self.dofs) if name not in self.held]

    def limits_of(self, *kinds: str) -> list[int]:
        """The indices of the limits of some kinds, kind by kind."""
        return [
            index for kind in kinds for index, own in enumerate(self.limit_kinds) if own == kind
        ]

    @property
    def checked_motions(self) -> list[tuple[int, int]]:
        """The amplitudes that the controller must bound, each as a limit's index and a side.

        The strokes come first, and then the travels, all with the side 0. Last, each immersion is
        checked at the up-wave edge (1) and at the down-wave edge (-1) of its body.
        """
        plain = [(index, 0) for index in self.limits_of("stroke", "travel")]
        return plain + [(index, side) for index in self.limits_of("immersion") for side in (1, -1)]
