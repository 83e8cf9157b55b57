from pathlib import Path
from typing import NamedTuple
import numpy as np


class Seas(NamedTuple):
    hs: np.ndarray
    te: np.ndarray
    probability: np.ndarray
    storms: np.ndarray


def load_seas(case):
    t = np.genfromtxt(Path(__file__).parent / "humboldt_bay.csv", delimiter=",")
    i, j = np.nonzero(t[1:, 1:])
    p = t[1:, 1:][i, j]
    return Seas(t[1:, 0][i], t[0, 1:][j], p / p.sum(), np.array(case.site.storms, float))
