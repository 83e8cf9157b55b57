"""A float's wetted outline, as [radius, draft] pairs from the axis outwards."""

from functools import lru_cache
from itertools import pairwise
from typing import Any

from ..errors import InputError

MOST_POINTS = 200
_STEP = 1e-3  # of the largest radius: the width given to an upright step of the whole draft
# Slopes in a profile of unit radius and unit draft; both are assumptions.
_WALL_SLOPE = 4.0  # a steeper part at the rim counts more and more as the float's wall
_FLAT_SLOPE = 0.05  # a gentler part at the lowest point counts more and more as flat
Profile = tuple[tuple[float, float], ...]


def checked_profile(given: Any) -> list[list[float]]:
    """The points outwards and with positive drafts, however they were listed."""
    pairs = isinstance(given, list) and all(isinstance(p, list) and len(p) == 2 for p in given)
    if not (pairs and all(type(x) in (int, float) and abs(x) < 1e6 for p in given for x in p)):
        raise InputError("hull.profile must be a list of [radius, draft] pairs in m, or a path.")
    if len(set(map(tuple, given))) < 2 or len(given) > MOST_POINTS:
        raise InputError(
            f"hull.profile needs from 2 to {MOST_POINTS} different points. A flat bottom is "
            "[[0, draft], [radius, draft]]."
        )
    sign = -1 if max(draft for _, draft in given) <= 0 else 1  # heights
    points = [[float(radius), sign * draft + 0.0] for radius, draft in given]
    if points[0][0] > points[-1][0] or (points[0][0] == points[-1][0] and points[0] < points[-1]):
        points.reverse()
    if min(map(min, points)) < 0 or not min(map(max, zip(*points, strict=True))) > 0:
        raise InputError(
            "hull.profile must have a radius and a draft, and lie under the water on one side of "
            "the axis. Leave out the freeboard, and any negative radius."
        )
    for (radius, draft), point in pairwise(points):
        if point[0] < radius or point[1] > draft:
            change = "radius falls" if point[0] < radius else "draft grows"
            raise InputError(
                f"hull.profile overhangs or crosses itself: its {change} at {point}. Going "
                "outwards, the radius may not fall and the draft may not grow."
            )
        if not draft and point[0] > radius:
            raise InputError(
                f"hull.profile has no draft from radius {radius:g} m out. End it there."
            )
    return points


@lru_cache(maxsize=16)
def unit_profile(points: Profile) -> Profile:
    """Over its largest radius and draft, from the axis to the wall's foot, with rising radii."""
    (_, deepest), (rim, _) = points[0], points[-1]
    foot = next(i for i, (radius, _) in enumerate(points) if radius == rim)
    found = [(0.0, 1.0)]
    for radius, draft in points[: foot + 1]:
        if (point := (radius / rim, draft / deepest)) != found[-1]:
            least = _STEP * max(found[-1][1] - point[1], 0.05)
            found.append((max(point[0], found[-1][0] + least), point[1]))
    return tuple((radius / found[-1][0], draft) for radius, draft in found)


def wall_draft(profile: Profile) -> float:
    """The draft of the foot of a profile's outer wall, over the float's draft.

    A wall that leans slightly is still a wall, so the foot cannot simply be the last point. It is
    where the lowest line of slope `_WALL_SLOPE` that touches the profile reaches the rim. That is
    the last point's draft wherever the bottom is gentler than this slope, and it moves
    continuously with every point.

    Args:
        profile: From `unit_profile`.
    """
    return max(draft - _WALL_SLOPE * (1 - radius) for radius, draft in profile)


def flat_radius(profile: Profile) -> float:
    """The radius of the flat part of a profile's bottom, over the float's radius.

    It is found as `wall_draft` is, with a line of slope `_FLAT_SLOPE`, so it is continuous too.

    Args:
        profile: From `unit_profile`.
    """
    return max(radius - (1 - draft) / _FLAT_SLOPE for radius, draft in profile)
