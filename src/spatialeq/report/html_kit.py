"""What every HTML page shares: the templates' folder, and pictures small enough to embed."""

import base64
import io
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

import jinja2
from PIL import Image, ImageSequence

from spatialeq.report.saving import lay_out
from spatialeq.report.tables import display

STYLE = "page.css"


def fill(template: Path, **values: Any) -> str:
    """Render a template. It can use the filters below, and the text `style`."""
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.loader = jinja2.FileSystemLoader(template.parent)
    environment.filters |= {"number": number, "embedded": embedded, "tone": tone}
    style = Path(__file__).with_name(STYLE).read_text(encoding="utf-8")
    return environment.get_template(template.name).render(style=style, **values)


def tone(verdict: str) -> str:
    """The class that colours a verdict."""
    if verdict in ("Differs", "Missing", "Does not hold", "Same sign, other size"):
        return "differs"
    if verdict in ("Holds", "Reproduced"):
        return "match"
    return "" if verdict.startswith(("Holds", "Partial")) else "no-data"


def number(value: object, digits: int = 4) -> str:
    return display(value, digits).replace("-", "−")


def drawn(figure: Any) -> str:
    """A figure as an address."""
    stream = io.BytesIO()
    lay_out(figure)
    figure.savefig(stream, format="png", pil_kwargs={"compress_level": 2})
    return f"data:image/png;base64,{base64.b64encode(stream.getvalue()).decode()}"


def with_pictures(exhibits: Iterable[Mapping], folder: Path, shrink: bool = True) -> list[Mapping]:
    """A sheet's exhibits, in which each figure has its `picture` as an address."""
    return [
        {**x, "picture": embedded(folder / x["file"], shrink)} if x["kind"] == "figure" else x
        for x in exhibits
    ]


def embedded(path: Path, shrink: bool = True) -> str:
    """A picture as an address, by default in WebP. The files beside the page keep every pixel."""
    if not shrink:
        return f"data:image/{path.suffix[1:]};base64,{base64.b64encode(path.read_bytes()).decode()}"
    stream = io.BytesIO()
    with Image.open(path) as picture:
        first, *rest = (frame.convert("RGB") for frame in ImageSequence.Iterator(picture))
        moving = {"save_all": True, "append_images": rest, "duration": picture.info.get("duration")}
        first.save(stream, "WEBP", quality=55 if rest else 75, method=2, **moving if rest else {})
    return f"data:image/webp;base64,{base64.b64encode(stream.getvalue()).decode()}"
