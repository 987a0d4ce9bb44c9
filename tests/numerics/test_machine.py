import pytest

from spatialeq.numerics.compiled import kernel
from spatialeq.numerics.memory import _cgroup_limits, bytes_free
from spatialeq.storage import write_text


@pytest.mark.parametrize(
    ("line", "folder", "name"),
    [("0::", "", "memory.max"), ("4:memory:", "memory", "memory.limit_in_bytes")],
)
def test_the_limit_is_that_of_the_job_and_not_of_the_root(tmp_path, line, folder, name):
    write_text(f"3:cpu:/other\n{line}/slurm/job_7/step_0\n", tmp_path / "proc/self/cgroup")
    for group, limit in {"": 10**15, "slurm/job_7": 1000, "slurm/job_7/step_0": "max"}.items():
        write_text(f"{limit}\n", tmp_path / "sys/fs/cgroup" / folder / group / name)
    assert list(_cgroup_limits(tmp_path)) == [1000, 10**15]
    assert bytes_free(tmp_path) == 0


def test_a_kernel_runs_where_it_cannot_be_cached():
    names = {}
    exec("def double(x): return 2 * x", names)  # It has no file, so numba has nowhere to cache it.
    assert kernel()(names["double"])(2) == 4
