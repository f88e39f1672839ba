"""Pictures that are not our charts: a logo, one in the commentary, or an own notebook's plot."""

from __future__ import annotations

import base64
import io
from pathlib import Path
from xml.etree import ElementTree

from scheme_review.report.own_files import read_own_file

SVG = "http://www.w3.org/2000/svg"
TYPES = {".png": "image/png", ".jpg": "image/jpeg", ".jpeg": "image/jpeg", ".svg": "image/svg+xml"}
LARGEST = 5_000_000  # Bytes.


def read_picture(folder: Path, name: str) -> str:
    """A review's picture as SVG text. Raises `ValueError`, with the fix, if it cannot be used."""
    media_type = TYPES.get(Path(name).suffix.lower())
    if not media_type:
        raise ValueError("Use a PNG, JPEG or SVG file")
    return as_svg(read_own_file(folder, name, LARGEST), media_type)


def as_svg(content: bytes, media_type: str) -> str:
    """The picture as SVG text, which both HTML and Typst can be handed.

    Raises `ValueError`, with the fix, if it cannot be read or needs another file.
    """
    if media_type == "image/svg+xml":
        return _whole_svg(content)
    from PIL import Image  # Few reports have such a picture, so it is imported only here.

    try:
        with Image.open(io.BytesIO(content), formats=["PNG", "JPEG"]) as image:
            image.load()
            size = f'width="{image.width}" height="{image.height}"'
            box = f'viewBox="0 0 {image.width} {image.height}"'
            source = data_address(content, Image.MIME[str(image.format)])
    except (OSError, SyntaxError, Image.DecompressionBombError):
        raise ValueError("It cannot be read as a picture. Save it again as PNG") from None
    return f'<svg xmlns="{SVG}" {size} {box}><image {size} href="{source}"/></svg>'


def data_address(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode('ascii')}"


def _whole_svg(content: bytes) -> str:
    try:
        text = content.decode("utf-8-sig")
        root = ElementTree.fromstring(text)
    except (UnicodeDecodeError, ElementTree.ParseError):
        root = ElementTree.Element("")
    if root.tag != f"{{{SVG}}}svg":
        raise ValueError("It cannot be read as SVG. Save it again, or as PNG")
    for element in root.iter():
        links = [link for name, link in element.items() if name.endswith("href")]
        if element.tag != f"{{{SVG}}}a" and not all(x.startswith(("#", "data:")) for x in links):
            raise ValueError("It draws on another file. Save it as PNG")
    return text
