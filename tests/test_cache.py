import os
import subprocess
import sys

SCRIPT = """
import numpy as np
from mdocean_mdao.compilation import compiled
from mdocean_mdao.dynamics.saturation import sine_gain
print(compiled(sine_gain, (), sine_gain, np.array(0.5))(np.array(0.5)))
"""


def run(cache):
    done = subprocess.run(
        [sys.executable, "-c", SCRIPT],
        env=os.environ | {"MDOCEAN_CACHE": str(cache)},
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def test_a_missing_damaged_or_unwritable_cache_changes_nothing(tmp_path):
    first = run(tmp_path / "cache")
    (entry,) = (tmp_path / "cache").glob("*/*")
    written = entry.stat().st_mtime_ns
    assert run(tmp_path / "cache") == first and entry.stat().st_mtime_ns == written
    entry.write_bytes(entry.read_bytes()[:-100] + bytes(100))
    assert run(tmp_path / "cache") == first
    assert run(entry / "under a file") == first
