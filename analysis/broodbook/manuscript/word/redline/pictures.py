"""Tells which pictures of an earlier draft are still in the new one, though a word processor may have resaved them."""

import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

from PIL import Image, ImageChops

FORMATS = ("PNG", "JPEG", "GIF")
MOST_PIXELS = 50_000_000
GLANCE, CLOSE_LOOK = 24, 300
"""The sides, in pixels, of the squares in which pictures are compared."""
NOISE = {GLANCE: 16, CLOSE_LOOK: 32}
"""How far, out of 255, compressing a picture may move a pixel of each square."""


@dataclass(frozen=True)
class Pixels:
    format: str
    size: tuple[int, int]
    squares: dict[int, Image.Image]


@dataclass(eq=False)
class Picture:
    content: bytes
    svg: bytes
    description: str
    size: tuple[int, int]
    """On the page, in Word's units."""
    identity: object = field(default_factory=object)

    @cached_property
    def pixels(self) -> Pixels | None:
        """None if it is damaged, huge or of another kind."""
        try:
            with (
                warnings.catch_warnings(action="ignore"),
                Image.open(io.BytesIO(self.content), formats=FORMATS) as file,
            ):
                if file.width * file.height > MOST_PIXELS:
                    return None
                close = file.convert("RGBA").resize((CLOSE_LOOK, CLOSE_LOOK))
        except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
            return None
        close = Image.alpha_composite(Image.new("RGBA", close.size, "white"), close).convert("RGB")
        return Pixels(str(file.format).lower(), file.size, {GLANCE: close.resize((GLANCE, GLANCE)), CLOSE_LOOK: close})

    def looks_like(self, other: "Picture") -> bool:
        mine, theirs = self.pixels, other.pixels
        if not (mine and theirs):
            return False
        is_compressed = mine.size != theirs.size or "jpeg" in (mine.format, theirs.format)
        for side, noise in NOISE.items():
            difference = ImageChops.difference(mine.squares[side], theirs.squares[side])
            if any(any(band.histogram()[noise * is_compressed + 1 :]) for band in difference.split()):
                return False
        return True


def identify(earlier: Sequence[Picture], new: Sequence[Picture]) -> None:
    """Gives one identity to pictures that are the same. Pixels are looked at only where the files differ."""
    by_file: dict[bytes, Picture] = {}
    for picture in (*new, *earlier):
        files = [each for each in (picture.svg, picture.content) if each]
        picture.identity = next((by_file[each] for each in files if each in by_file), picture).identity
        by_file |= dict.fromkeys(files, picture)
    before, now = ({picture.identity for picture in each} for each in (earlier, new))
    unmatched = [picture for picture in new if picture.identity not in before]
    for picture in (each for each in earlier if each.identity not in now):
        picture.identity = next((each for each in unmatched if picture.looks_like(each)), picture).identity
