import argparse
import os
import shutil
import signal
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest
import yaml

from spatialeq.cli import solve
from spatialeq.project import CONFIG

os.environ["SPATIALEQ_CACHE"] = "off"
os.environ.setdefault("OMP_NUM_THREADS", "1")  # The tests run side by side, one on each core.


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Under `--dist loadgroup`, tests that share a built folder go to the same process."""
    for item in items:
        shared = sorted({"demo_folder", "real_folder"} & set(item.fixturenames))
        item.add_marker(pytest.mark.xdist_group(shared[0] if shared else item.path.stem))


@pytest.fixture(scope="session")
def mirror():
    """The folder of real files, from SPATIALEQ_MIRROR."""
    folder = os.environ.get("SPATIALEQ_MIRROR")
    if not folder:
        pytest.skip("needs the real files: run `make test MIRROR=DIR`")
    return Path(folder).resolve()


class Workdir:
    """A folder in which the `spatialeq` command runs the demo."""

    def __init__(self, path, command=(sys.executable, "-m", "spatialeq")):
        self.path, self.command, self.environment = path, list(command), dict(os.environ)
        path.mkdir(parents=True, exist_ok=True)

    def start(self, *words):
        """The running command, in a process group of its own."""
        return subprocess.Popen(
            [*self.command, *map(str, words)],
            cwd=self.path,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            start_new_session=True,
        )

    def call(self, *words, succeeds=True):
        """What the command printed."""
        process = self.start(*words)
        try:
            printed = process.communicate(timeout=4000)[0]
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
        assert (process.returncode == 0) == succeeds, printed[-6000:]
        return printed

    def run(self, *words):
        """Run the workflow. The jobs that ran are those that wrote their logs."""
        before = self._logs()
        self.call("run", *words)
        return {job for job, written in self._logs().items() if before.get(job) != written}

    def _logs(self):
        logs = self.path / "logs" / "demo"
        return {
            str(log.relative_to(logs).with_suffix("")): log.stat().st_mtime_ns
            for log in logs.rglob("*.log")
        }

    def tables(self):
        """Every published table, and the numbers behind every figure, as text."""
        results = self.path / "results" / "demo"
        files = (file for file in sorted(results.rglob("*")) if file.suffix in (".csv", ".tex"))
        return {str(file.relative_to(results)): file.read_text() for file in files}

    def differences(self, other):
        ours, theirs = self.tables(), other.tables()
        assert "scorecard.csv" in ours
        return sorted(name for name in ours | theirs if ours.get(name) != theirs.get(name))


@pytest.fixture(scope="session")
def workdir(tmp_path_factory):
    """Makes a new, empty `Workdir`."""
    return lambda name, **options: Workdir(tmp_path_factory.mktemp(name), **options)


class Handler(BaseHTTPRequestHandler):
    """Answers each path with its scripted replies in turn, and repeats the last."""

    def do_GET(self):
        self.server.requests.append(self.path)
        self.server.agents.add(self.headers["User-Agent"])
        replies = self.server.replies.get(self.path, [404])
        reply = replies.pop(0) if len(replies) > 1 else replies[0]
        if isinstance(reply, int):
            self.send_error(reply)
            return
        if isinstance(reply, str):
            self.send_response(429)
            self.send_header("Retry-After", reply)
            self.end_headers()
            return
        body, promised, *status = reply if isinstance(reply, tuple) else (reply, len(reply))
        self.send_response(*status or [200])
        if promised is not None:
            self.send_header("Content-Length", str(promised))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    """A web server on loopback. A reply is a status, a body, the text of a busy server's
    Retry-After, or a body with the length to state (or None) and perhaps a status."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as running:
        running.replies, running.requests, running.agents = {}, [], set()
        running.url = f"http://127.0.0.1:{running.server_port}"
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield running
        running.shutdown()


@pytest.fixture(scope="session")
def demo_folder(workdir):
    """A finished demo, which tests only read."""
    folder = workdir("demo")
    folder.jobs = folder.run()
    return folder


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("needs Chromium on the path")
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=["--disable-quic"])


@pytest.fixture
def open_page(browser):
    """Opens a file offline, and checks what any page of ours must pass."""
    contexts, errors = [], []

    def open_file(path, width=1280, **options):
        viewport = {"width": width, "height": 800}
        contexts.append(browser.new_context(viewport=viewport, offline=True, **options))
        page = contexts[-1].new_page()
        page.on("console", lambda said: said.type == "error" and errors.append(said.text))
        page.on("pageerror", lambda error: errors.append(str(error)))
        page.on(
            "request", lambda r: r.url.startswith(("data:", path.as_uri())) or errors.append(r.url)
        )
        page.goto(path.as_uri())
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate(
            "[...document.images].every(i => i.alt && (i.loading == 'lazy' || i.naturalWidth))"
        )
        ids = page.evaluate("[...document.querySelectorAll('[id]')].map(e => e.id)")
        assert len(ids) == len(set(ids))
        links = page.evaluate("[...document.links].map(a => a.getAttribute('href'))")
        assert [
            to
            for to in links
            if not (to[1:] in ids if to[0] == "#" else (path.parent / to).exists())
        ] == []
        return page

    yield open_file
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture(scope="session")
def real_folder(workdir, mirror):
    """Every scored row, from the mirror. SPATIALEQ_REAL names an earlier run to update."""
    earlier = os.environ.get("SPATIALEQ_REAL")
    folder = Workdir(Path(earlier)) if earlier else workdir("real")
    unscored = ["cities.bootstrap.draws=2", "housing.bootstrap.draws=2"]
    sweeps = yaml.safe_load((CONFIG / "growth.yaml").read_text())["growth"]["sensitivity"]
    unscored += [f"growth.sensitivity.{name}=null" for name in sweeps]
    folder.call("run", "--data", "public", "--mirror", mirror, "--set", "download=false", *unscored)
    return folder


@pytest.fixture(scope="session")
def solve_command():
    """Runs `spatialeq solve` in this process, and raises its errors. Keywords go to --set."""

    def run(model, out, *words, **parameters):
        assignments = [f"--set={name}={value}" for name, value in parameters.items()]
        options = [*map(str, words), *assignments, f"--out={out}"]
        solve.execute(argparse.Namespace(model=str(model), options=options))

    return run


@pytest.fixture
def undrawn(monkeypatch):
    """Saving figures is slow. A test with this fixture writes neither them nor the page."""
    monkeypatch.setattr("spatialeq.report.sheet.Sheet.figure", lambda *_, **__: None)
    for name in "page", "Result.plot", "Result._write_for_a_paper":
        monkeypatch.setattr(f"spatialeq.toolkit.result.{name}", lambda *_: "")
