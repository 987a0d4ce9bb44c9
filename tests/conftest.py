import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def mirror():
    """The folder of real files, from SPATIALEQ_MIRROR."""
    folder = os.environ.get("SPATIALEQ_MIRROR")
    if not folder:
        pytest.skip("needs the real files: run `make test MIRROR=DIR`")
    return Path(folder).resolve()
