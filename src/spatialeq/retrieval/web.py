"""A polite HTTP client: it names itself, spaces its requests, and waits when told to."""

import threading
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from urllib.parse import urlsplit

import requests

from spatialeq import __version__
from spatialeq.errors import SpatialeqError
from spatialeq.sources.opening.files import MAX_BYTES

USER_AGENT = f"spatialeq/{__version__} (academic replication)"
REQUESTS_AT_ONCE = 2
SECONDS_APART = 0.05
LONGEST_WAIT = 900
"""The most seconds that one address may keep us waiting with Retry-After."""
_FINAL_STATUSES = (400, 401, 403, 404, 410, 451)


class DownloadError(SpatialeqError):
    """An address did not give the file."""


@dataclass
class _Host:
    slots: threading.Semaphore = field(
        default_factory=lambda: threading.Semaphore(REQUESTS_AT_ONCE)
    )
    next_start: float = 0
    unreachable: int = 0
    """Addresses in a row that gave no connection. After three, the host is not asked again."""


@dataclass
class Client:
    """With `via`, https://HOST/PATH is asked of `via`/HOST/PATH, as a caching proxy wants."""

    via: str | None = None
    attempts: int = 3
    pause: float = 1.0
    say: Callable[[str], None] = lambda text: None
    stopped: threading.Event = field(default_factory=threading.Event)
    _hosts: dict[str, _Host] = field(default_factory=lambda: defaultdict(_Host))
    _lock: threading.Lock = field(default_factory=threading.Lock)
    _local: threading.local = field(default_factory=threading.local)

    def get(self, url: str) -> bytes:
        """The whole body, or a `DownloadError` that says why not."""
        name = urlsplit(url).netloc
        with self._lock:
            host = self._hosts[name]
        if host.unreachable >= 3:
            raise DownloadError(f"no connection to {name}")
        if self.via and url.startswith("https://"):
            url = f"{self.via.rstrip('/')}/{url.removeprefix('https://')}"
        failures, waited = 0, 0.0
        while True:
            try:
                with host.slots:
                    self._take_turn(host)
                    body = self._read(url)
            except requests.RequestException as error:
                if (wait := _retry_after(error.response)) is not None:
                    if (waited := waited + max(wait, 1)) > LONGEST_WAIT:
                        raise DownloadError(f"the server is busy for {wait:.0f} s more") from None
                    self._hold(host, name, wait)
                    continue
                status = getattr(error.response, "status_code", None)
                if (failures := failures + 1) == self.attempts or status in _FINAL_STATUSES:
                    host.unreachable += isinstance(error, requests.ConnectionError)
                    raise DownloadError(_brief(error)) from None
                self._sleep(self.pause * 2 ** (failures - 1))
            else:
                host.unreachable = 0
                return body

    def _take_turn(self, host: _Host) -> None:
        while True:
            with self._lock:
                if (wait := host.next_start - time.monotonic()) <= 0:
                    host.next_start = time.monotonic() + SECONDS_APART
                    return
            self._sleep(wait)

    def _hold(self, host: _Host, name: str, seconds: float) -> None:
        with self._lock:
            if host.next_start < time.monotonic() + seconds - 2:
                self.say(f"{name} is busy; waiting {seconds:.0f} s, as it asks.")
            host.next_start = max(host.next_start, time.monotonic() + seconds)

    def _sleep(self, seconds: float) -> None:
        if self.stopped.wait(seconds):
            raise KeyboardInterrupt

    def _read(self, url: str) -> bytes:
        if not hasattr(self._local, "session"):
            self._local.session = requests.Session()
            self._local.session.headers["User-Agent"] = USER_AGENT
        body = bytearray()
        with self._local.session.get(url, stream=True, timeout=(15, 60)) as response:
            response.raise_for_status()
            for chunk in response.iter_content(2**18):
                self._sleep(0)
                body += chunk
                if len(body) > MAX_BYTES:
                    raise DownloadError(f"it is larger than {MAX_BYTES // 2**20} MB")
        return bytes(body)


def _retry_after(response: requests.Response | None) -> float | None:
    """The seconds that a busy server asks for, as a number or a date."""
    if response is None or response.status_code not in (403, 429, 503):
        return None
    text = response.headers.get("Retry-After", "").strip()
    try:
        if text.isdigit():
            return float(text)
        return max(0, (parsedate_to_datetime(text) - datetime.now(UTC)).total_seconds())
    except (ValueError, TypeError):
        return None


def _brief(error: requests.RequestException) -> str:
    if error.response is not None:
        return f"the server answered {error.response.status_code}"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the download was cut short"
    return f"no connection ({type(error).__name__})"
