"""Hooks for MkDocs: the README as the home page, typeset equations, and the Python reference."""

import re
from importlib import import_module
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.structure.files import File, Files

from spatialeq import PAPERS

ROOT = Path(__file__).parents[1]
_OUTSIDE = re.compile(r"\]\(\.\./([^)#]+)")


def on_files(files: Files, config: Any) -> Files:
    """Add the pages that live outside docs/, and every other file there that a page links to."""
    pages = {"index.md": "README.md", "contributing.md": "CONTRIBUTING.md"}
    for page, name in pages.items():
        text = re.sub(r"\]\((?!https?:|#)", "](../", (ROOT / name).read_text(encoding="utf-8"))
        files.append(File.generated(config, page, content=text.replace("](../docs/", "](")))
    files.append(File.generated(config, "reference.md", content=_reference()))
    linked = {
        to for page in files.documentation_pages() for to in _OUTSIDE.findall(page.content_string)
    }
    for name in sorted(linked):
        if (ROOT / name).is_file() and name not in pages.values():
            files.append(
                File.generated(config, f"project/{name}.txt", abs_src_path=str(ROOT / name))
            )
    return files


def on_page_markdown(markdown: str, **_: Any) -> str:
    markdown = markdown.replace("](../README.md", "](index.md")
    markdown = markdown.replace("](../CONTRIBUTING.md", "](contributing.md")
    markdown = _OUTSIDE.sub(r"](project/\1.txt", markdown)
    return re.sub(r"^```math\n(.*?)^```", _typeset, markdown, flags=re.M | re.S)


def _typeset(block: re.Match[str]) -> str:
    """As MathML, which browsers draw themselves, so that the site needs no script from outside."""
    return f'<div style="overflow-x: auto">{convert(block[1].strip(), display="block")}</div>'


def _reference() -> str:
    parts = ["# Python reference", "The public names, each as `spatialeq.<package>.<name>`."]
    for package in "toolkit", *PAPERS:
        module = import_module(f"spatialeq.{package}")
        parts.append(f"## spatialeq.{package}")
        for name in module.__all__:
            if callable(thing := getattr(module, name)) and hasattr(thing, "__qualname__"):
                options = f"    options:\n      heading: {name}\n      toc_label: {name}"
                parts.append(f"::: {thing.__module__}.{thing.__qualname__}\n{options}")
    return "\n\n".join(parts)
