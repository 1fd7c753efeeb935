"""`python -m odmts` is the `odmts` command."""

import sys

from odmts.cli import main

if __name__ == "__main__":
    sys.exit(main())
