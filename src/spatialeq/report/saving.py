"""Figures as PNG and PDF. A command may have its PDFs written by a second process."""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, Self

from spatialeq.storage import atomic

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_NO_STAMP = {".png": {"Software": None}, ".pdf": {"CreationDate": None}}


def lay_out(figure: Figure) -> None:
    """Fix a figure's layout, or each format would draw it twice."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)


def save_figure(figure: Figure, path: Path, **settings: Any) -> None:
    """Write a PNG, or a PDF with TrueType fonts, as journals ask. `settings` are matplotlib's."""
    from matplotlib import rc_context

    lay_out(figure)
    with rc_context({"pdf.fonttype": 42} | settings):  # type: ignore[arg-type]
        if path.suffix == ".pdf" and PdfProcess.current and PdfProcess.current.takes(figure, path):
            return
        with atomic(path) as partial:
            figure.savefig(partial, metadata=_NO_STAMP[path.suffix])


class PdfProcess:
    """Within this block, a second Python writes the PDFs, which take as long as all other drawing.

    It is started afresh, so it imports matplotlib while the model is being solved. It is not used
    on one core, or if OMP_NUM_THREADS is 1. Whatever it fails to write, `finish` writes here.
    """

    current: PdfProcess | None = None

    def __enter__(self) -> Self:
        self._jobs: dict[Path, bytes] = {}
        self._process: Any = None
        if (os.cpu_count() or 1) > 1 and os.environ.get("OMP_NUM_THREADS") != "1":
            with suppress(OSError):
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-m", __name__],
                    stdin=subprocess.PIPE,
                    stderr=subprocess.DEVNULL,
                    env=os.environ | {"OMP_NUM_THREADS": "1"},
                )
                self._sender, PdfProcess.current = ThreadPoolExecutor(1), self
        return self

    def takes(self, figure: Figure, path: Path) -> bool:
        """Hand over a figure, unless it holds something that cannot be sent, such as a lambda."""
        from matplotlib import rcParams

        settings = {name: value for name, value in dict.items(rcParams) if name != "backend"}
        try:
            self._jobs[path] = pickle.dumps((figure, path, settings))
        except (pickle.PicklingError, AttributeError, TypeError):
            return False
        self._sender.submit(self._process.stdin.write, self._jobs[path])
        self._sender.submit(self._process.stdin.flush)
        return True

    def finish(self) -> None:
        """Return once every PDF is written."""
        if PdfProcess.current is self:
            PdfProcess.current = None
            self._sender.shutdown()
            self._process.communicate()
        for path in (path for path in self._jobs if not path.exists()):
            for scrap in path.parent.glob(f".partial-{self._process.pid}-*"):
                scrap.unlink()
            figure, _, settings = pickle.loads(self._jobs[path])
            save_figure(figure, path, **settings)

    def __exit__(self, *_: object) -> None:
        if PdfProcess.current is self:
            self._process.kill()
            self._jobs.clear()
            self.finish()


def _serve(jobs: BinaryIO) -> None:
    for slow in "matplotlib.figure", "matplotlib.backends.backend_pdf", "fontTools.subset":
        import_module(slow)
    with suppress(EOFError):
        while True:
            figure, path, settings = pickle.load(jobs)
            save_figure(figure, path, **settings)


if __name__ == "__main__":
    from spatialeq.process import spare_housekeeping

    spare_housekeeping()
    _serve(sys.stdin.buffer)
    os._exit(0)  # The command is waiting, and nothing is left to tidy up.
