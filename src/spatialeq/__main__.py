"""`python -m spatialeq` is the `spatialeq` command."""

import sys

from spatialeq.cli.main import main

sys.exit(main())
