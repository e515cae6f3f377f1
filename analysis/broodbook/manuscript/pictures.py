"""Places an image beside a print file, at a size that fits the page."""

import hashlib
import shutil
from pathlib import Path

import imagesize

from broodbook.manuscript.table_layout import PORTRAIT

TALLEST = 545  # points; leaves room for a caption
POINTS_PER_PIXEL = 0.75


def place_picture(path: Path, folder: Path) -> tuple[Path, float]:
    """A copy of the image within `folder`, and its width in points."""
    copy = folder / f"{hashlib.sha256(path.read_bytes()).hexdigest()[:16]}{path.suffix.lower()}"
    shutil.copyfile(path, copy)
    width, height = imagesize.get(copy)
    if width <= 0 or height <= 0:
        return copy, PORTRAIT
    return copy, min(width * POINTS_PER_PIXEL, PORTRAIT, TALLEST * width / height)
