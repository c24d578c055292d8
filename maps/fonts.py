"""Makes a figure's words legible with the fonts that are installed, or says which are not."""

import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress

import matplotlib
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, findfont, fontManager, get_font
from matplotlib.text import Text

_OWN_FONT = "DejaVu Sans"  # It comes with Matplotlib.
_MOST_NAMED = 6


@contextmanager
def legible(figure: Figure, file_name: str) -> Iterator[list[str]]:
    """Draw the figure within this. It gives one note in place of a warning for each letter."""
    texts = figure.findobj(Text)
    words = [word.strip(":,;") for text in texts for word in text.get_text().split()]
    families, lacking = _fonts_for({letter for word in words for letter in word})
    for text in texts:
        text.set_fontfamily(families)
    lost = [word for word in words if lacking & set(word) or _cannot_be_shaped(word)]
    note = (
        f"{file_name} cannot show {', '.join(list(dict.fromkeys(lost))[:_MOST_NAMED])} legibly. "
        "Install a font for that script, such as Noto, and Matplotlib 3.11 or later; or print "
        "map.html."
    )
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield [note] * bool(lost)


def _fonts_for(letters: set[str]) -> tuple[list[str], set[str]]:
    """And the letters that none has."""
    families = []
    for family in (_OWN_FONT, *_installed()):
        with suppress(OSError, ValueError, RuntimeError):
            font = get_font(findfont(FontProperties([family]), fallback_to_default=False))
            if font.scalable and (
                has := {each for each in letters if font.get_char_index(ord(each))}
            ):
                families.append(family)
                letters = letters - has
        if not letters:
            break
    return families or [_OWN_FONT], letters


def _installed() -> list[str]:
    """Those that come with Matplotlib are for mathematics, or show a box for any letter."""
    own = matplotlib.get_data_path()
    return sorted(
        {
            font.name
            for font in fontManager.ttflist
            if not font.fname.startswith(own)
            and "Emoji" not in font.name
            and "LastResort" not in font.fname
        },
        key=lambda name: ("Sans" not in name, name),
    )


def _cannot_be_shaped(word: str) -> bool:
    """Before 3.11, Matplotlib sets each letter by itself, from left to right."""
    return matplotlib.__version_info__ < (3, 11) and any(
        unicodedata.bidirectional(letter) in ("R", "AL") or "\u0900" <= letter <= "\u109f"
        for letter in word
    )
