"""Hooks for MkDocs: the README as the home page, typeset equations, the reference, and search."""

import io
import json
import re
from contextlib import redirect_stdout, suppress
from importlib import import_module
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.structure.files import File, Files

from spatialeq import PAPERS
from spatialeq.cli.main import COMMANDS, main
from spatialeq.project import MODELS

ROOT = Path(__file__).parents[1]
WIDE = ("scorecard.md", "verdicts.md", "years-since.md", "exhibits.md")
"""Pages whose tables need the room of the table of contents."""
# A page that is opened from disk may not start a worker from a file, but it may from a text.
_FROM_DISK = """if (location.protocol === "file:") {
  const source = URL.createObjectURL(new Blob([%s], { type: "text/javascript" }));
  window.Worker = class extends Worker {
    constructor() {
      super(source);
    }
  };
}
"""
_OUTSIDE = re.compile(r"\]\(\.\./([^)#]+)")


def on_files(files: Files, config: Any) -> Files:
    """Add the pages that live outside docs/, and every other file there that a page links to."""
    pages = {"index.md": "README.md", "contributing.md": "CONTRIBUTING.md"}
    for page, name in pages.items():
        text = re.sub(r"\]\((?!https?:|#)", "](../", (ROOT / name).read_text(encoding="utf-8"))
        files.append(File.generated(config, page, content=text.replace("](../docs/", "](")))
    files.append(File.generated(config, "reference.md", content=_reference()))
    files.append(File.generated(config, "commands.md", content=_commands()))
    linked = {
        to for page in files.documentation_pages() for to in _OUTSIDE.findall(page.content_string)
    }
    for name in sorted(linked):
        if (ROOT / name).is_file() and name not in pages.values():
            files.append(
                File.generated(config, f"project/{name}.txt", abs_src_path=str(ROOT / name))
            )
    return files


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    if page.file.src_uri in WIDE:
        page.meta["hide"] = ["toc"]
    markdown = markdown.replace("](../README.md", "](index.md")
    markdown = markdown.replace("](../CONTRIBUTING.md", "](contributing.md")
    markdown = _OUTSIDE.sub(r"](project/\1.txt", markdown)
    return re.sub(r"^```math\n(.*?)^```", _typeset, markdown, flags=re.M | re.S)


def on_post_build(config: Any) -> None:
    """Write the search's index and its worker as scripts, which a page may load from disk."""
    site = Path(config.site_dir)
    index = (site / "search/search_index.json").read_text(encoding="utf-8")
    (site / "search/search_index.js").write_text(f"var __index = {index};", encoding="utf-8")
    (worker,) = site.glob("assets/javascripts/workers/search.*.min.js")
    script = _FROM_DISK % json.dumps(worker.read_text(encoding="utf-8"))
    (site / "search/from_disk.js").write_text(script, encoding="utf-8")


def _typeset(block: re.Match[str]) -> str:
    """As MathML, which browsers draw themselves, so that the site needs no script from outside."""
    return f'<div class="formula">{convert(block[1].strip(), display="block")}</div>'


def _reference() -> str:
    parts = [
        "# Python reference",
        "What this page lists is public, each as `spatialeq.<package>.<name>`, and keeps working "
        "in later releases. Everything else in the package is not public, and may change.",
    ]
    for package in "toolkit", "study", *PAPERS:
        module = import_module(f"spatialeq.{package}")
        parts.append(f"## spatialeq.{package}")
        for name in module.__all__:
            if callable(thing := getattr(module, name)) and hasattr(thing, "__qualname__"):
                options = f"    options:\n      heading: {name}\n      toc_label: {name}"
                parts.append(f"::: {thing.__module__}.{thing.__qualname__}\n{options}")
    return "\n\n".join(parts)


def _commands() -> str:
    """Each command's help, as the terminal shows it."""
    parts = [
        "# Command reference",
        "These commands and their flags are public. [Older flags](older-flags.md) explains those "
        "that state a shock without a scenario table.",
    ]
    words = [[name] for name in COMMANDS if name != "estimate"]
    words += [["estimate", "gravity"], ["estimate", "migration"]]
    for each in sorted([*words, *(["solve", model] for model in MODELS)]):
        with redirect_stdout(printed := io.StringIO()), suppress(SystemExit):
            main([*each, "--help"])
        parts += [f"## {' '.join(each)}", f"```text\n{printed.getvalue()}```"]
    return "\n\n".join(parts)
