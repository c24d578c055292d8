"""Building XML in which people's text stays text."""

import re
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

_UNFIT = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def child(parent: Element, tag: str, text: Any = None, **attributes: str) -> Element:
    element = SubElement(
        parent, tag, {key: _UNFIT.sub("", each) for key, each in attributes.items()}
    )
    if text is not None:
        element.text = _UNFIT.sub("", str(text))
    return element


def document(root: Element) -> bytes:
    return tostring(root, encoding="utf-8", xml_declaration=True)


def stamp(time: Any) -> str:
    return f"{time:%Y-%m-%dT%H:%M:%SZ}"
