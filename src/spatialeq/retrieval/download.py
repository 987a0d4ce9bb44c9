"""Get one source from the first address that has its pinned content. It appears only once whole."""

import shutil
from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import quote

from spatialeq.errors import InputError
from spatialeq.retrieval.contents import content_of, member_hash
from spatialeq.retrieval.packages import from_package
from spatialeq.retrieval.registry import Address, Source
from spatialeq.retrieval.shelves import unpacked_name, write_receipt
from spatialeq.retrieval.web import Client, DownloadError
from spatialeq.storage import atomic

_SUFFIXES = {"unpacked": "", "members": "", "csv": ".csv", "zip": ".zip", "tar.gz": ".tar.gz"}


def download(source: Source, addresses: Iterable[Address], folder: Path, client: Client) -> Path:
    """Save `source` in `folder`, and return its path.

    If no address has the pinned content, the publisher's revision is taken, for `mirror.fill` to
    try with its reader. Other content at a pinned copy is damage, and is never used.
    """
    kept = folder / source.file
    kept = kept.with_name(f".incomplete-{kept.name}")  # Members survive an interruption here.
    kept.parent.mkdir(parents=True, exist_ok=True)
    failures, chosen = [], None
    with TemporaryDirectory(prefix=".partial-", dir=kept.parent) as scratch:
        for number, address in enumerate(addresses):
            candidate = Path(scratch, str(number), _name(source, address))
            try:
                _obtain(source, address, candidate, kept, client)
                revisions = content_of(source, candidate).revisions(source)
            except (DownloadError, InputError) as error:
                failures.append(f"{address.url}: {getattr(error, 'problem', error)}")
                continue
            if not revisions:
                chosen = candidate
                break
            if address.url in client.unmeasured:
                failures.append(f"{address.url}: it stated no length, and may have been cut short")
                continue
            if address.revises and "missing" not in revisions.values():
                chosen = chosen or candidate
            failures.append(f"{address.url}: not the registry's content ({describe(revisions)})")
        if chosen is None:
            raise DownloadError("\n".join(failures))
        target = chosen.replace(kept.with_name(chosen.name))
    write_receipt(target)
    shutil.rmtree(kept, ignore_errors=True)
    return target


def describe(revisions: dict[str, str], most: int = 5) -> str:
    listed = ", ".join(f"{name} is {how}" for name, how in list(revisions.items())[:most])
    return listed + (f", and {len(revisions) - most} more" if len(revisions) > most else "")


def _name(source: Source, address: Address) -> str:
    if (suffix := _SUFFIXES.get(address.serves)) is None:
        return source.name
    return unpacked_name(source.name).removesuffix(".xls") + suffix


def _obtain(source: Source, address: Address, target: Path, kept: Path, client: Client) -> None:
    if address.serves == "package":
        _save(from_package(address.url), target)
    elif address.serves != "members":
        _save(client.get(address.url), target)
    else:
        for member, pinned in source.members.items():
            data = (kept / member).read_bytes() if (kept / member).exists() else None
            if data is not None and member_hash(data) == pinned:
                _save(data, target / member)
                continue
            try:
                data = client.get(address.url + quote(member))
            except DownloadError as error:
                raise DownloadError(f"{member}: {error}") from None
            _save(data, target / member)
            if member_hash(data) == pinned:
                _save(data, kept / member)


def _save(data: bytes, path: Path) -> None:
    with atomic(path) as partial:
        partial.write_bytes(data)
