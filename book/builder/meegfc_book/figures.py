"""A chapter's figures as the site shows them: light, captioned, and opening at full size."""

import base64
import json
from io import BytesIO
from itertools import zip_longest
from pathlib import Path

from nbformat import NotebookNode
from PIL import Image

from meegfc.core.cache import digest
from meegfc.plots.page import CAPTION
from meegfc_book.outputs import IMAGE_SUFFIXES, image_type

_MOST_PIXELS = 1040  # across, which is as many as a dense phone shows


def link_figures(cell: NotebookNode, folder: Path) -> list[str]:
    """Write a cell's images to `folder`, and put directives in their place. Return those.

    MyST-NB would ignore the alt text of an output, and knows of no caption.
    """
    directives, outputs = [], cell.get("outputs", [])
    for output, following in zip_longest(outputs, outputs[1:], fillvalue=NotebookNode()):
        if mime := image_type(output):
            caption = following["data"]["text/markdown"] if _is_caption(following) else ""
            directives.append(_directive(output.data[mime], mime, output.metadata, caption, folder))
            output.data, output.metadata = {"text/markdown": directives[-1]}, {}
    if directives:
        cell.outputs = [output for output in outputs if not _is_caption(output)]
    return directives


def lighten(output: NotebookNode) -> None:
    """Bring a PNG down to the size at which a notebook shows it, and to 256 colours."""
    if image_type(output) == "image/png":
        image = Image.open(BytesIO(base64.b64decode(output.data["image/png"]))).convert("RGB")
        width = output.metadata.get("image/png", {}).get("width", image.width)
        image.thumbnail((width, image.height), Image.Resampling.LANCZOS)
        image.quantize(256).save(png := BytesIO(), "png")
        output.data["image/png"] = base64.b64encode(png.getvalue()).decode()


def _is_caption(output: NotebookNode) -> bool:
    return CAPTION in output.get("metadata", {})


def _directive(content: str, mime: str, metadata: NotebookNode, caption: str, folder: Path) -> str:
    file = folder / f"{digest(content)}{IMAGE_SUFFIXES[mime]}"
    data = content.encode() if file.suffix == ".svg" else base64.b64decode(content)
    if file.suffix == ".png":
        file, image = file.with_suffix(".webp"), Image.open(BytesIO(data)).convert("RGB")
        image.thumbnail((_MOST_PIXELS, image.height), Image.Resampling.LANCZOS)
        image.save(file, quality=80)
    else:
        file.write_bytes(data)
    options = metadata[mime]
    alt = json.dumps(" ".join(options["alt"].split()), ensure_ascii=False)
    # Sphinx links an image that has a width to its file, which a phone can then enlarge.
    width = f":width: {round(options['width'])}px\n" if "width" in options else ""
    return f"```{{figure}} {file.name}\n:alt: {alt}\n{width}\n{caption}\n```"
