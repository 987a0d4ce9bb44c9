"""A polite HTTP client: it names itself, spaces its requests, and waits when told to."""

import ssl
import threading
import time
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from email.utils import parsedate_to_datetime
from typing import Any
from urllib.parse import urlsplit

import requests
import truststore
from requests.adapters import HTTPAdapter

from spatialeq import __version__
from spatialeq.errors import SpatialeqError
from spatialeq.sources.opening.files import MAX_BYTES

USER_AGENT = f"spatialeq/{__version__} (academic replication)"
REQUESTS_AT_ONCE = 2
SECONDS_APART = 0.05
LONGEST_WAIT = 900
"""The most seconds that one address may keep us waiting. Beyond that its host is left alone."""
_CERTIFICATE_REMEDY = (
    "If a proxy inspects your connections, add its certificate to the system's, or name its file "
    "in the environment variable REQUESTS_CA_BUNDLE"
)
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
    refusals: int = 0
    """How often it has said "too many requests" without saying for how long."""
    closed_until: datetime | None = None
    """When to return, if it has asked for more patience than a run has."""


class _SystemTrust(HTTPAdapter):
    """Trusts the system's certificates, besides those that come with requests."""

    def init_poolmanager(self, *args: Any, **options: Any) -> None:
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        super().init_poolmanager(*args, ssl_context=context, **options)

    def proxy_manager_for(self, proxy: str, **options: Any) -> Any:
        context = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        return super().proxy_manager_for(proxy, ssl_context=context, **options)


@dataclass
class Client:
    """With `via`, https://HOST/PATH is asked of `via`/HOST/PATH, as a caching proxy wants."""

    via: str | None = None
    attempts: int = 3
    pause: float = 1.0
    say: Callable[[str], None] = lambda text: None
    stopped: threading.Event = field(default_factory=threading.Event)
    busy_pause: float = 60.0
    """The seconds that a host gets after its first 429 without Retry-After. Then they double."""
    unmeasured: set[str] = field(default_factory=set)
    """The addresses whose answer stated no length, so that a cut would not have shown."""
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
        asked = url
        if self.via and url.startswith("https://"):
            asked = f"{self.via.rstrip('/')}/{url.removeprefix('https://')}"
        failures, waited = 0, 0.0
        while True:
            try:
                with host.slots:
                    refusals = self._take_turn(host, name)
                    try:
                        body, measured = self._read(asked)
                    except requests.HTTPError as error:
                        # Within the slot, so that no waiting request slips out first.
                        if (wait := self._wait_asked(error.response, host, refusals)) is None:
                            raise
                        waited += max(wait, 1)
                        self._hold(host, name, wait, give_up=waited > LONGEST_WAIT)
                        continue
            except requests.RequestException as error:
                status = getattr(error.response, "status_code", None)
                final = status in _FINAL_STATUSES or _is_distrusted(error)
                if (failures := failures + 1) == self.attempts or final:
                    host.unreachable += isinstance(error, requests.ConnectionError) and not final
                    raise DownloadError(_brief(error)) from None
                self._sleep(self.pause * 2 ** (failures - 1))
            else:
                host.unreachable = 0
                if not measured:
                    self.unmeasured.add(url)
                return body

    def _take_turn(self, host: _Host, name: str) -> int:
        """Wait until the host may be asked, and return its refusals so far."""
        while True:
            with self._lock:
                if host.closed_until:
                    when = f"{host.closed_until:%H:%M on %Y-%m-%d}"
                    raise DownloadError(f"{name} is busy. Run again after {when}")
                if (wait := host.next_start - time.monotonic()) <= 0:
                    host.next_start = time.monotonic() + SECONDS_APART
                    return host.refusals
            self._sleep(wait)

    def _wait_asked(
        self, response: requests.Response | None, host: _Host, refusals: int
    ) -> float | None:
        """The seconds to leave a busy host alone, or None if it has failed in another way.

        `refusals` is the count when the request left, so requests refused together count once.
        """
        if (wait := _retry_after(response)) is not None:
            return wait
        if response is None or response.status_code != 429:
            return None
        with self._lock:
            host.refusals = max(host.refusals, refusals + 1)
        return float(self.busy_pause * 2**refusals)

    def _hold(self, host: _Host, name: str, seconds: float, give_up: bool) -> None:
        with self._lock:
            if give_up:
                wait = timedelta(seconds=min(seconds, 10**8), minutes=1)  # Shown without seconds.
                host.closed_until = datetime.now() + wait
                return
            if host.next_start < time.monotonic() + seconds - 2:
                self.say(f"{name} is busy; waiting {seconds:.0f} s.")
            host.next_start = max(host.next_start, time.monotonic() + seconds)

    def _sleep(self, seconds: float) -> None:
        if self.stopped.wait(seconds):
            raise KeyboardInterrupt

    def _read(self, url: str) -> tuple[bytes, bool]:
        """The body, and whether the answer marked where it ends."""
        if not hasattr(self._local, "session"):
            self._local.session = requests.Session()
            self._local.session.headers["User-Agent"] = USER_AGENT
            self._local.session.mount("https://", _SystemTrust())
        body = bytearray()
        with self._local.session.get(url, stream=True, timeout=(15, 60)) as response:
            response.raise_for_status()
            if response.status_code != 200:  # Such as 206, which is a part of the file.
                raise requests.HTTPError(response=response)
            for chunk in response.iter_content(2**18):
                self._sleep(0)
                body += chunk
                if len(body) > MAX_BYTES:
                    raise DownloadError(f"it is larger than {MAX_BYTES // 2**20} MB")
        chunked = "chunked" in response.headers.get("Transfer-Encoding", "")
        return bytes(body), chunked or "Content-Length" in response.headers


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


def _is_distrusted(error: requests.RequestException) -> bool:
    return isinstance(error, requests.exceptions.SSLError) and "certificate" in str(error).lower()


def _brief(error: requests.RequestException) -> str:
    if _is_distrusted(error):
        return f"its certificate is not trusted. {_CERTIFICATE_REMEDY}"
    if error.response is not None:
        return f"the server answered {error.response.status_code}"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the download was cut short"
    return f"no connection ({type(error).__name__})"
