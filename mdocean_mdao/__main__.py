"""`python -m mdocean_mdao` is the `mdocean` command."""

import sys

from .cli import main

if __name__ == "__main__":
    sys.exit(main())
