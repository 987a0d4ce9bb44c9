"""Fill or check a folder of raw files. One failure never stops the others."""

import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass
from itertools import count
from pathlib import Path
from typing import Literal

from tqdm import tqdm

from spatialeq.errors import InputError, SpatialeqError
from spatialeq.retrieval.contents import content_of
from spatialeq.retrieval.download import describe, download
from spatialeq.retrieval.registry import Source, source
from spatialeq.retrieval.shelves import find, receipt
from spatialeq.retrieval.web import Client, DownloadError
from spatialeq.storage import sha256

WORKERS = 4


@dataclass(frozen=True)
class Outcome:
    """`revised` is the publisher's own revision; `differs` is other content of unknown origin."""

    source: Source
    state: Literal["pinned", "unpinned", "former", "revised", "differs", "damaged", "missing"]
    detail: str = ""

    @property
    def lacking(self) -> bool:
        return self.state in ("differs", "damaged", "missing")


def inspect(entry: Source, folder: Path) -> Outcome:
    """How the copy in `folder` stands against the registry."""
    if (path := find(folder, entry.file)) is None:
        formers = [inspect(source(file), folder) for file in entry.instead]
        if formers and not any(former.lacking for former in formers):
            return Outcome(entry, "former", f"{' and '.join(entry.instead)} instead")
        return Outcome(entry, "missing", "it is not in the folder")
    try:
        revisions = content_of(entry, path).revisions(entry)
    except InputError as error:
        return Outcome(entry, "damaged", error.problem)
    if not revisions:
        return Outcome(entry, "pinned" if entry.pinned else "unpinned")
    if not (written := receipt(path)):
        remedy = "A run would use it and say so. Move it away to fetch the pinned one"
        return Outcome(entry, "differs", f"{describe(revisions)}. {remedy}")
    return Outcome(entry, "revised" if written == sha256(path) else "damaged", describe(revisions))


def check(sources: Iterable[Source], folder: Path) -> list[Outcome]:
    return _each(lambda entry: inspect(entry, folder), list(sources), "Checking", Client())


def fill(
    sources: Iterable[Source],
    folder: Path,
    setting: bool | str = True,
    client: Client | None = None,
    verify: Callable[[str], None] | None = None,
) -> list[Outcome]:
    """Download what `folder` lacks. `setting` is that of `download`.

    `verify` raises if a file's reader refuses it. A download that is not the pinned content is
    kept only if it passes, and one from an earlier day that fails is fetched again.
    """
    client, wanted = client or Client(), list(sources)
    client.say = _say
    if verify:
        for file in _refused(
            [entry for entry in wanted if find(folder, entry.file)], folder, verify
        ):
            _move_aside(folder, file, client)
    outcomes = _each(lambda s: _supply(s, folder, setting, client), wanted, "Fetching", client)
    doubtful = [o.source for o in outcomes if o.state in ("revised", "unpinned")]
    refused = _refused(doubtful, folder, verify) if verify else {}
    for file in refused:
        _move_aside(folder, file, client)
    return [
        Outcome(o.source, "missing", f"the download cannot be read: {refused[o.source.file]}")
        if o.source.file in refused
        else o
        for o in outcomes
    ]


def _refused(sources: list[Source], folder: Path, verify: Callable[[str], None]) -> dict[str, str]:
    """Why `verify` refuses each download in `folder` that is not the pinned content."""
    problems = {}
    for entry in sources:
        path = find(folder, entry.file)
        if path and receipt(path) and inspect(entry, folder).state in ("revised", "unpinned"):
            try:
                verify(entry.file)
            except SpatialeqError as error:
                problems[entry.file] = str(getattr(error, "problem", error))
    return problems


def _move_aside(folder: Path, file: str, client: Client) -> None:
    if path := find(folder, file):
        names = (path.with_name(f"{path.name}.damaged-{n}") for n in count(1))
        aside = path.rename(next(name for name in names if not name.exists()))
        client.say(f"{path} is damaged, and is now {aside.name}.")


def summary(outcomes: Sequence[Outcome], folder: Path | str) -> str:
    """One message: what is not the pinned content, then every missing file and why."""
    lines = [
        f"{o.source.file}: {'revised by its publisher: ' * (o.state == 'revised')}{o.detail}."
        for o in outcomes
        if o.state in ("revised", "former")
    ]
    if not (lacking := [outcome for outcome in outcomes if outcome.lacking]):
        return "\n".join([*lines, f"All {len(outcomes)} raw files are at hand."])
    many = len(lacking) > 1
    lines.append(f"{len(lacking)} raw files are missing:" if many else "A raw file is missing:")
    for outcome in lacking:
        state = "" if outcome.state == "missing" else f"{outcome.state}: "
        why = [*(state + outcome.detail).splitlines(), f"From {outcome.source.whereabouts}"]
        lines += [f"  {outcome.source.file}", *(f"      {line}" for line in why)]
    return "\n".join([*lines, f"Download them again, or put each under that name in {folder}."])


def _supply(entry: Source, folder: Path, setting: bool | str, client: Client) -> Outcome:
    outcome = inspect(entry, folder)
    if outcome.state not in ("missing", "damaged"):
        return outcome
    if not (addresses := entry.addresses_for(setting)):
        return Outcome(entry, "missing", "no address is known" if setting else "downloads are off")
    try:
        _move_aside(folder, entry.file, client)
        download(entry, addresses, folder, client)
    except (DownloadError, OSError) as error:
        # A web mirror that was filled for an earlier release has the former files.
        formers = entry.instead if isinstance(setting, str) else ()
        if not formers or any(_supply(source(f), folder, setting, client).lacking for f in formers):
            return Outcome(entry, "missing", str(error))
    return inspect(entry, folder)


def _say(text: str) -> None:
    tqdm.write(text, file=sys.stderr)


def _each(
    work: Callable[[Source], Outcome], sources: list[Source], verb: str, client: Client
) -> list[Outcome]:
    """Work on a few sources at a time, with a bar on a terminal and a line for each elsewhere."""
    bar = tqdm(total=len(sources), desc=verb, unit="file", disable=None, leave=False)
    client.say = _say
    with bar, ThreadPoolExecutor(WORKERS) as pool:
        futures = [pool.submit(work, entry) for entry in sources]
        try:
            for done, future in enumerate(as_completed(futures), start=1):
                outcome = future.result()
                bar.update()
                if bar.disable:
                    client.say(f"[{done}/{len(sources)}] {outcome.source.file}: {outcome.state}")
        except BaseException:
            client.stopped.set()
            pool.shutdown(cancel_futures=True)
            raise
    return [future.result() for future in futures]
