"""A fork server: jobs start from a process that has already imported the numerical stack.

Importing it takes longer than most jobs do. So a local run keeps one such process, which forks for
each job. Snakemake's own process for the job only hands it over, and waits for the exit status.
"""

import atexit
import gc
import os
import pickle
import select
import signal
import socket
import subprocess
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NoReturn

SWITCH = "SPATIALEQ_FORK_SERVER"
"""The environment variable that turns the server off if it is 0."""
VARIABLE = "SPATIALEQ_FORK_SERVER_SOCKET"
THREAD_VARIABLES = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
    "NUMBA_NUM_THREADS",
)
_SERVE = "from spatialeq.workflow import fork_server, runner; fork_server.serve(runner.run_job)"
_STACK = (
    "matplotlib.backends.backend_agg matplotlib.backends.backend_pdf matplotlib.figure netCDF4 "
    "numba pandas pyarrow.dataset pyarrow.parquet pydantic scipy.optimize scipy.sparse.csgraph "
    "scipy.spatial snakemake.iocontainers statsmodels.regression.linear_model xarray"
)


def start() -> None:
    """Serve this process's jobs until it ends. Only on Linux is it safe to fork such a process."""
    if sys.platform != "linux" or os.environ.get(SWITCH) == "0" or VARIABLE in os.environ:
        return
    folder = TemporaryDirectory(prefix="spatialeq-")  # Only its owner can enter it.
    with socket.socket(socket.AF_UNIX) as listener:
        try:
            listener.bind(address := str(Path(folder.name, "jobs")))
        except OSError:  # The path is too long for a socket.
            return
        listener.listen(128)
        server = subprocess.Popen(
            [sys.executable, "-c", _SERVE, str(listener.fileno())],
            stdin=subprocess.PIPE,
            pass_fds=[listener.fileno()],
            env=os.environ | dict.fromkeys(THREAD_VARIABLES, "1"),
        )
    os.environ[VARIABLE] = address
    atexit.register(folder.cleanup)
    atexit.register(server.communicate)


def hand_over(job: Any) -> None:
    """Have the fork server run `job`, and exit with its status. Return if there is none."""
    if job.threads > 1 or VARIABLE not in os.environ:
        return
    with socket.socket(socket.AF_UNIX) as line:
        try:
            line.connect(os.environ[VARIABLE])
            socket.send_fds(line, [b"."], [1, 2])
            line.sendall(pickle.dumps((Path.cwd(), dict(os.environ), job)))
        except OSError:
            return
        status = line.recv(1)
    if not status:
        print(f"The job {job.rule} was killed, perhaps for want of memory.", file=sys.stderr)
    os._exit(status[0] if status else 1)


def serve(run: Callable[[Any], None]) -> None:
    """Fork for each job, until the run that started this process closes its standard input."""
    listener = socket.socket(fileno=int(sys.argv[1]))
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()
    for name in _STACK.split():
        import_module(name)
    gc.freeze()
    while sys.stdin not in select.select([listener, sys.stdin], [], [])[0]:
        with listener.accept()[0] as line:
            if os.fork() == 0:
                listener.close()
                _work(line, run)
        _reap(os.WNOHANG)
    _reap(0)
    os._exit(0)


def _reap(options: int) -> None:
    """Collect the jobs that have ended, so that their processor time counts as the run's."""
    with suppress(ChildProcessError):
        while os.waitpid(-1, options)[0]:
            pass


def _work(line: socket.socket, run: Callable[[Any], None]) -> NoReturn:
    status = 1
    try:
        gc.enable()
        for number, stream in enumerate(socket.recv_fds(line, 1, 2)[1], start=1):
            os.dup2(stream, number)
        folder, environment, job = pickle.load(line.makefile("rb"))
        os.chdir(folder)
        os.environ.update(environment)
        threading.Thread(target=_end_with, args=[line], daemon=True).start()
        run(job)
        status = 0
    except SystemExit as stop:
        print(stop.code, file=sys.stderr)
    except BaseException:
        traceback.print_exc()
    finally:
        with suppress(OSError):
            sys.stdout.flush()
            line.send(bytes([status]))
        os._exit(status)


def _end_with(line: socket.socket) -> None:
    """A job ends as soon as the process that Snakemake knows it by does."""
    with suppress(OSError):
        line.recv(1)
    os._exit(1)
