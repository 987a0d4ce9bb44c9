import subprocess
import sys

from spatialeq.demo.irs import state_files
from spatialeq.project import PROJECT

WITHOUT_UNIX = """
import sys
sys.modules["fcntl"] = sys.modules["resource"] = None
from spatialeq.cli.main import main
sys.exit(main(["read", "flows.csv"]) or main(["solve", *sys.argv[1:], "--out", "out"]))
"""


def test_read_and_solve_need_no_unix_modules(tmp_path):
    (tmp_path / "flows.csv").write_bytes(state_files(2010, seed=1)[0])
    examples = PROJECT / "docs/examples/capital"
    words = [
        "capital",
        "--trade",
        examples / "trade.csv",
        "--migration",
        examples / "migration.csv",
    ]
    subprocess.run([sys.executable, "-c", WITHOUT_UNIX, *words], cwd=tmp_path, check=True)
    assert list((tmp_path / "out").glob("*.csv"))
