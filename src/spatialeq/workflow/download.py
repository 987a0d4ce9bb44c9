"""Download a raw file, with retries and a hash check. A file appears only once it is whole."""

import sys
import time
from collections.abc import Iterable
from pathlib import Path

import pooch
import requests

from spatialeq.errors import InputError, SpatialeqError
from spatialeq.sources.files import members
from spatialeq.storage import atomic, sha256

_FINAL_STATUSES = (401, 403, 404, 410)


class DownloadError(SpatialeqError):
    """No address gave the file."""


def download(
    target: Path,
    addresses: Iterable[tuple[str, str | None]],
    attempts: int = 3,
    pause: float = 1.0,
) -> None:
    """Save the first of `addresses` that gives a whole file, with its pinned hash if it has one."""
    failures = []
    for url, expected in addresses:
        for attempt in range(attempts):
            time.sleep(pause * (2**attempt - 1))
            try:
                _fetch(url, expected, target)
            except (requests.RequestException, InputError) as error:
                failure = error.problem if isinstance(error, InputError) else _brief(error)
                status = getattr(getattr(error, "response", None), "status_code", None)
                if status in _FINAL_STATUSES or attempt == attempts - 1:
                    failures.append(f"  {url}: {failure}")
                    break
            else:
                return
    raise DownloadError(
        "\n".join([f"{target.name} could not be downloaded.", *failures])
        + "\nRun again later, or put a copy in the mirror or in data/public/raw/."
    )


def _fetch(url: str, expected: str | None, target: Path) -> None:
    with atomic(target) as partial:
        pooch.HTTPDownloader(progressbar=sys.stderr.isatty(), timeout=60)(url, str(partial), None)
        if expected is None:
            for _ in members(partial):  # Refuses an error page or a cut archive.
                pass
        elif (found := sha256(partial)) != expected:
            raise InputError(url, f"its hash is {found}, not the registry's {expected}", "")


def _brief(error: requests.RequestException) -> str:
    if error.response is not None:
        return f"the server answered {error.response.status_code}"
    if isinstance(error, requests.exceptions.ChunkedEncodingError):
        return "the download was cut short"
    return f"no connection ({type(error).__name__})"
