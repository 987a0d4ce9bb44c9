import re

import pytest

from spatialeq import PAPERS
from spatialeq.project import PACKAGE

SHARED = ["sources", "econometrics", "numerics", "report", "workflow"]


def text_of(package):
    return "\n".join(path.read_text() for path in (PACKAGE / package).rglob("*.py"))


@pytest.mark.parametrize("package", [*PAPERS, *SHARED])
def test_imports_go_down_only(package):
    imported = set(re.findall(r"(?:from|import) spatialeq\.(\w+)", text_of(package)))
    forbidden = {*PAPERS, "demo", "cli"} | ({"workflow"} if package != "report" else set())
    assert not imported & forbidden - {package}


@pytest.mark.parametrize("package", [*PAPERS, "demo"])
def test_no_model_reads_the_numbers_that_it_is_compared_with(package):
    assert "targets.csv" not in text_of(package)
