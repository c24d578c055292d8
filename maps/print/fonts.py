"""Makes a figure's words legible with the fonts that are installed, or says which are not."""

import logging
import re
import unicodedata
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import chain

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, findSystemFonts, fontManager, get_font
from matplotlib.text import Text

from maps.text.words import printable

_OWN_FONT = "DejaVu Sans"  # It comes with Matplotlib.
_MOST_NAMED = 6
_REMEDY = "Install a font for that script, and Matplotlib 3.11 or later; or print map.html."


@contextmanager
def legible(figures: Sequence[Figure], file_name: str) -> Iterator[list[str]]:
    """Draw them within this. It gives one note in place of a warning for each letter."""
    texts = [text for figure in figures for text in figure.findobj(Text)]
    for text in texts:
        text.set_text(printable(text.get_text()))
    words = [word.strip(":,;") for text in texts for word in text.get_text().split()]
    log = logging.getLogger("matplotlib.font_manager")
    level = log.level
    log.setLevel(logging.ERROR)  # It tells of each font that has no bold.
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
            families, lacking = _fonts_for({letter for word in words for letter in word})
            for text in texts:
                text.set_fontfamily(families)
                if _runs_right_to_left(lines := text.get_text()):  # or the whole line would
                    text.set_text(re.sub("(?m)^", "\u200e", lines))
            lost = [word for word in words if lacking & set(word) or _cannot_be_shaped(word)]
            named = ", ".join(list(dict.fromkeys(lost))[:_MOST_NAMED])
            yield [f"{file_name} cannot show {named} legibly. {_REMEDY}"] * bool(lost)
    finally:
        log.setLevel(level)


def _fonts_for(letters: set[str]) -> tuple[list[str], set[str]]:
    """And the letters that none has."""
    families = []
    for family in chain([_OWN_FONT], _installed()):
        with suppress(OSError, ValueError, RuntimeError):
            font = get_font(findfont(FontProperties(family=[family]), fallback_to_default=False))
            if font.scalable and (
                has := {each for each in letters if font.get_char_index(ord(each))}
            ):
                families.append(family)
                letters = letters - has
        if not letters:
            break
    return families or [_OWN_FONT], letters


def _installed() -> Iterator[str]:
    """Matplotlib's own list is as old as its first run, and its own fonts are for mathematics."""
    paths = set(findSystemFonts())
    for path in paths - {font.fname for font in fontManager.ttflist}:
        with suppress(OSError, ValueError, RuntimeError):
            fontManager.addfont(path)
    names = {font.name for font in fontManager.ttflist if font.fname in paths}
    # The last resort has a box for every letter.
    usable = (name for name in names if not re.search("Emoji|Last ?Resort", name))
    yield from sorted(usable, key=lambda name: ("Sans" not in name, name))


def _runs_right_to_left(text: str) -> bool:
    return any(unicodedata.bidirectional(letter) in ("R", "AL") for letter in text)


def _cannot_be_shaped(word: str) -> bool:
    """Before 3.11, Matplotlib sets each letter by itself, from left to right."""
    is_south_asian = any("\u0900" <= letter <= "\u109f" for letter in word)
    return matplotlib.__version_info__ < (3, 11) and (is_south_asian or _runs_right_to_left(word))
