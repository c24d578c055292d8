"""From a file to text, whatever its compression and encoding."""

import codecs
import gzip
import re
import zlib
from pathlib import Path

from data_ingest import limits
from data_ingest.errors import IngestError

GZIP_START = b"\x1f\x8b"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def require_file(path: Path) -> None:
    if not path.exists():
        raise IngestError(f"{path} does not exist. Check the path.")
    if path.is_dir():
        raise IngestError(f"{path} is a folder. Name the file inside it.")


def read_text(path: Path, notes: list[str] | None = None) -> str:
    """The text of a file, gzipped or not, with every line ending as a newline.

    `notes` is told if letters had to be guessed.
    """
    data = _read_bytes(path)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise IngestError(
            f"{path} is a zip or a kind of workbook that is not read. Unpack it, or save it as CSV."
        )
    text = _decode(data, path, [] if notes is None else notes).rstrip("\x1a\x00")
    if "\x00" in text:
        raise IngestError(f"{path} is not a text file. Check that it is the one you meant.")
    if not text.strip():
        raise IngestError(f"{path} is empty. Download or save it again.")
    if re.match(r"\s*<(!doctype html|html)", text, re.IGNORECASE):
        raise IngestError(f"{path} is a web page, probably an error page. Download the data again.")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _read_bytes(path: Path) -> bytes:
    require_file(path)
    remedy = "Cut it down to the rows that you need."
    limits.check_size(str(path), path.stat().st_size, limits.TEXT_BYTES, remedy)
    try:
        with path.open("rb") as file:
            if file.peek(2)[:2] != GZIP_START:
                return file.read()
            data = bytearray()
            with gzip.open(file) as unpacked:
                while block := unpacked.read(2**24):
                    data += block
                    limits.check_size(f"{path}, unpacked,", len(data), limits.TEXT_BYTES, remedy)
            return bytes(data)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise IngestError(
            f"{path} is a damaged or cut-off gzip file. Download it again."
        ) from error
    except OSError as error:
        raise IngestError(
            f"{path} cannot be read: {error.strerror}. Check its permissions."
        ) from error


def _decode(data: bytes, path: Path, notes: list[str]) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    head = data[:400]
    if encoding is None and head.count(0) > len(head) / 3:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8").lstrip("\ufeff")
    except UnicodeDecodeError as error:
        if encoding:
            raise IngestError(f"{path} is not readable text. Save it again as UTF-8.") from error
        # Digits and column names are the same in every Western code page.
        text = data.decode("cp1252", errors="replace")
    if word := re.search(r"[^\s,;\"=]{0,20}[^\x00-\x7f°\xa0][^\s,;\"=]{0,20}", text[: 2**22]):
        notes.append(
            f"{path.name} is not Unicode, and is read as Windows-1252. "
            f"If a name such as {word[0]!r} is wrong, save it as UTF-8."
        )
    return text
