"""The dimensions of a hull of revolution: a float around a column, perhaps with a plate. In m.

Each device works these out from its own keys, in its `keys.py`. In the model that happens once, in
the geometry, and every other discipline reads the geometry's outputs.

This module has plain arithmetic only, because a case is checked before any numerical library is
loaded.
"""

from typing import Any, NamedTuple

from .profile import flat_radius, wall_draft

CUTS = (0.0, 0.25, 0.5, 0.75, 0.995)  # of the way from the float's bottom to the keel


class FloatKeys(NamedTuple):
    """The design variables and proportions that set the float's shape."""

    float_diameter: Any
    float_draft: Any
    float_height_ratio: Any
    float_rim_draft_ratio: Any
    float_flat_fraction: Any
    float_profile: Any  # see `profile.unit_profile`; it replaces the two ratios of the cone


class FloatDimensions(NamedTuple):
    """The float as it is built."""

    float_outer_diameter: Any
    float_bottom_draft: Any
    float_height: Any
    float_rim_draft: Any
    float_inner_diameter: Any
    float_flat_diameter: Any


class ColumnDimensions(NamedTuple):
    """The column as it is built: a spar, or a buoy's stem."""

    column_diameter: Any
    column_height: Any
    spar_draft: Any


def float_dimensions(keys: FloatKeys, inner_diameter: Any) -> FloatDimensions:
    """Apply the float's proportions.

    Args:
        keys: The float's size and proportions.
        inner_diameter: The diameter of the hole through the float, m.
    """
    if keys.float_profile is None:
        rim_share = keys.float_rim_draft_ratio
        width = keys.float_diameter - inner_diameter
        flat_diameter = inner_diameter + keys.float_flat_fraction * width
    else:
        rim_share = wall_draft(keys.float_profile)
        flat_diameter = keys.float_diameter * flat_radius(keys.float_profile)
    return FloatDimensions(
        float_outer_diameter=keys.float_diameter,
        float_bottom_draft=keys.float_draft,
        float_height=keys.float_height_ratio * keys.float_draft,
        float_rim_draft=rim_share * keys.float_draft,
        float_inner_diameter=inner_diameter,
        float_flat_diameter=flat_diameter,
    )


class HullForm(NamedTuple):
    """The outside shape, as the geometry gives it. A hull with no plate has None for its sizes."""

    column_diameter: Any
    column_height: Any
    spar_draft: Any
    float_outer_diameter: Any
    float_inner_diameter: Any
    float_flat_diameter: Any
    float_bottom_draft: Any
    float_rim_draft: Any
    float_height: Any
    plate_diameter: Any
    plate_height: Any
    float_profile: Any  # of unit radius and draft; None for a flat bottom with a cone

    @property
    def has_plate(self) -> bool:
        """Whether there is a damping plate at the keel."""
        return self.plate_diameter is not None

    @property
    def keel_diameter(self) -> Any:
        """The diameter at the keel: the plate's, or else the column's."""
        return self.plate_diameter if self.has_plate else self.column_diameter

    @property
    def column_foot(self) -> Any:
        """The height over still water at which the bare column begins, which is negative."""
        return self.plate_height - self.spar_draft if self.has_plate else -self.spar_draft

    @property
    def freeboard(self) -> Any:
        """The height of the float's deck over still water."""
        return self.float_height - self.float_bottom_draft

    @property
    def column_above_deck(self) -> Any:
        """How far the column stands above the float's deck."""
        return self.column_height - self.spar_draft - self.freeboard

    @property
    def wall_height(self) -> Any:
        """The height of the float's outer wall."""
        return self.freeboard + self.float_rim_draft

    def bottom_corners(self) -> list[tuple[Any, Any]]:
        """The radius and the draft at each corner of the float's bottom, from axis to rim."""
        rim, draft = self.float_outer_diameter / 2, self.float_bottom_draft
        if self.float_profile is not None:
            return [(radius * rim, share * draft) for radius, share in self.float_profile]
        flat = self.float_flat_diameter / 2
        return [(0 * flat, draft), (flat, draft), (rim, self.float_rim_draft)]


def keys_of_float(hull: HullForm) -> dict[str, float]:
    """Give the dotted keys that build a hull's float. This is the inverse of `float_dimensions`."""
    keys = {
        "design.float_diameter": hull.float_outer_diameter,
        "design.float_draft": hull.float_bottom_draft,
        "proportions.float_height_ratio": hull.float_height / hull.float_bottom_draft,
    }
    if hull.float_profile is None:
        width = hull.float_outer_diameter - hull.float_inner_diameter
        flat_width = max(hull.float_flat_diameter - hull.float_inner_diameter, 0.0)
        keys["proportions.float_flat_fraction"] = flat_width / width
        keys["proportions.float_rim_draft_ratio"] = hull.float_rim_draft / hull.float_bottom_draft
    return keys


def cuts(float_draft: Any, spar_draft: Any, column_foot: Any, higher: Any = max) -> list:
    """The heights at which the column's bending moment is found. None is inside the plate.

    Args:
        float_draft: The depth of the float's bottom, m.
        spar_draft: The depth of the keel, m.
        column_foot: The height at which the bare column begins, m.
        higher: Gives the larger of two heights, for the kind of numbers in use.
    """
    heights = [share * (float_draft - spar_draft) - float_draft for share in CUTS]
    return [higher(height, column_foot) for height in heights]
