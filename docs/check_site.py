"""Fail if the built reference lacks a public name's signature, or that of a command's flag."""

import html
import inspect
import re
import sys
from importlib import import_module
from pathlib import Path

from spatialeq import PAPERS

SITE = Path(__file__).parents[1] / "build" / "site"


def missing() -> list[str]:
    page = (SITE / "reference.html").read_text(encoding="utf-8")
    blocks = re.findall(r'<div class="[^"]*doc-signature.*?</div>', page, re.S)
    shown = [html.unescape(re.sub("<.*?>", "", block)).strip() for block in blocks]
    absent = []
    for package in "toolkit", "study", *PAPERS:
        module = import_module(f"spatialeq.{package}")
        for name in module.__all__:
            if hasattr(thing := getattr(module, name), "__qualname__"):
                # Pydantic makes its classes' signatures at run time. Their docstrings list them.
                arguments = (
                    () if hasattr(thing, "model_fields") else inspect.signature(thing).parameters
                )
                own = [text for text in shown if text.startswith(f"{name}(")]
                if arguments and not any(all(a in text for a in arguments) for text in own):
                    absent.append(f"{package}.{name}")
    commands = (SITE / "commands.html").read_text(encoding="utf-8")
    return absent + [flag for flag in ("--mirror", "--trade", "--cells") if flag not in commands]


if __name__ == "__main__":
    if absent := missing():
        sys.exit(f"The reference lacks {', '.join(absent)}.")
