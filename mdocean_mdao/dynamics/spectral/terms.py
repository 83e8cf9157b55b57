"""The empirical terms that keep an irregular sea's controller where linearisation holds.

They serve Numba and JAX alike. Gains here are measured by the mass m and the stiffness k of the
mechanism's `working_dof`: a damping over sqrt(k m), and a stiffness over k.
"""

from typing import Any

from ...core.compilation import helper

# The controller keeps to gains that statistical linearisation can describe (docs/irregular.md).
# Assumption: the command's standard deviation is at most twice the force rating. The equivalent
# gain is then erf(1 / (2 sqrt 2)) = 0.383, so that of the linear force is 2 x 0.383 ratings.
LARGEST_DEVIATION = 0.766
# With r the force's standard deviation over that, r^6 (1 + STICK_SLIP damping) <= 1, as a high
# damping that saturates sticks and slips. Only 1 / (1 + DRIFT r^6) of the stiffness limit is used,
# as saturation lets a nearly neutral device drift. Both constants and the power 6 are empirical:
# chosen so that RM3's power and motions stay within 5% of a time integration.
STICK_SLIP, DRIFT = 2.0, 120.0
RESTORING = 0.3  # of the working body's stiffness; see `added_stroke`


@helper
def force_utilisation(force: Any, damping: Any) -> Any:
    """The sixth power of the force limit's utilisation, from r^2 and the damping ratio."""
    return force**3 * (1 + STICK_SLIP * damping)


@helper
def stiffness_share(force: Any) -> Any:
    """From r squared, the share of the stiffness limit that may be used."""
    return 1 / (1 + DRIFT * force**3)


@helper
def added_stroke(force: Any, damping: Any, stiffness: Any) -> Any:
    """The stroke's variance that clipping adds, over the linear one and `control.clipping_stroke`.

    A high damping slips each time that it saturates, and the float wanders until a stiffness brings
    it back. The form is empirical, fitted to time integrations (docs/machinery.md). The arguments
    are r^2, the damping and the stiffness.
    """
    restoring = stiffness / RESTORING
    return damping * force_utilisation(force, damping) * (1 - restoring / (1 + restoring**2) ** 0.5)
