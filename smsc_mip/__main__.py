"""python -m smsc_mip"""

import sys

from smsc_mip.cli import main

if __name__ == "__main__":  # worker processes import this module again
    sys.exit(main())
