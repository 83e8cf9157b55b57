"""Keep `python -m mdocean_mdao` from importing the files of the working directory.

Python puts that directory first on its path, so a `signal.py` in a colleague's folder of cases
would run in place of the standard module. The package imports this module before any other. It
uses only modules that Python has loaded by then, and does nothing in any other program.
"""

import os
import sys

# While Python looks for the module of `-m`, that flag stands in `sys.argv` in place of its name.
_is_the_command = sys.argv[:1] == ["-m"] and sys.orig_argv[-len(sys.argv)] == __package__
_package_parent = os.path.dirname(os.path.dirname(__file__))

# In a clone that is not installed, the working directory is where workers find the package.
if _is_the_command and not sys.flags.safe_path and sys.path[0] != _package_parent:
    del sys.path[0]
