"""What the controller of an irregular sea is judged by, in arithmetic for Numba and JAX alike.

Its damping and stiffness are in the units of `gains.Problem`, in which its impedance at each
frequency is damping + i `reactance` stiffness.
"""

from typing import Any, NamedTuple

from ...core.compilation import helper

# The controller keeps to gains that a linearisation can describe. With r the force's deviation over
# its largest, r^6 (1 + STICKING damping) <= 1, as a firm controller that clips sticks and slips;
# and only 1 / (1 + DRIFT r^6) of the stiffness limit is used, as clipping makes a soft one drift.
LARGEST_DEVIATION = 0.766  # of the linear force, over the rating; the command's is then twice it
STICKING, DRIFT = 2.0, 120.0


class Component(NamedTuple):
    """One wave of the spectrum. Pairs are real and imaginary parts; see `sea.Ratios`.

    The ratios give heaves here, and not speeds. An edge is the water's height at a body's rim.
    """

    divisor_re: Any
    divisor_im: Any
    shared_re: Any
    shared_im: Any
    relative_re: Any
    relative_im: Any
    spar_re: Any
    spar_im: Any
    both_re: Any
    both_im: Any
    float_edge_re: Any
    float_edge_im: Any
    plate_edge_re: Any
    plate_edge_im: Any
    reactance: Any
    omega: Any


@helper
def _times(a: Any, b: Any, c: Any, d: Any) -> tuple[Any, Any]:
    return a * c - b * d, a * d + b * c


@helper
def squares(c: Component, damping: Any, stiffness: Any) -> tuple:
    """A wave's squared amplitudes: of the speed, the force, and the seven of `limits.motions`."""
    reactive = c.reactance * stiffness
    re, im = _times(damping, reactive, c.shared_re, c.shared_im)
    re, im = re + c.divisor_re, im + c.divisor_im
    scale = 1 / (re * re + im * im)
    re, im = re * scale, -im * scale
    x, y = _times(damping, reactive, c.both_re, c.both_im)
    spar_re, spar_im = _times(x + c.spar_re, y + c.spar_im, re, im)
    x, y = _times(c.relative_re, c.relative_im, re, im)
    float_re, float_im, stroke = spar_re + x, spar_im + y, x * x + y * y
    speed = c.omega * c.omega * stroke
    float_gap, plate_gap = (float_re - c.float_edge_re) ** 2, (spar_re - c.plate_edge_re) ** 2
    return (
        speed,
        speed * (damping * damping + reactive * reactive),
        stroke,
        float_re * float_re + float_im * float_im,
        spar_re * spar_re + spar_im * spar_im,
        float_gap + (float_im - c.float_edge_im) ** 2,
        float_gap + (float_im + c.float_edge_im) ** 2,
        plate_gap + (spar_im - c.plate_edge_im) ** 2,
        plate_gap + (spar_im + c.plate_edge_im) ** 2,
    )


@helper
def force_usage(force: Any, damping: Any) -> Any:
    """From r squared and the damping over the float's own, the sixth power of the limit's usage."""
    return force**3 * (1 + STICKING * damping)


@helper
def stiffness_share(force: Any) -> Any:
    """From r squared, the share of the stiffness limit that may be used."""
    return 1 / (1 + DRIFT * force**3)
