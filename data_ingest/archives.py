"""Zip files are read in place and never unpacked, so none can write anywhere."""

import zipfile
from pathlib import Path, PurePosixPath

from data_ingest import limits
from data_ingest.errors import IngestError


def is_zip(path: Path) -> bool:
    if path.suffix.lower() in (".zip", ".kmz"):
        return True
    try:
        with path.open("rb") as file:
            return file.read(4) == b"PK\x03\x04"
    except OSError:
        return False


def zip_members(path: Path, limit_bytes: int) -> dict[str, str]:
    """The GDAL address of each file in a zip, by its name there."""
    try:
        with zipfile.ZipFile(path) as archive:
            entries = archive.infolist()
    except (zipfile.BadZipFile, OSError, ValueError) as error:
        raise IngestError(
            f"{path} is not a whole zip file; it may be cut off, or an error page. "
            "Download it again."
        ) from error
    limits.check_size(
        f"{path}, unpacked,",
        sum(entry.file_size for entry in entries),
        limit_bytes,
        "Use a smaller download.",
    )
    members = {}
    for entry in entries:
        name = PurePosixPath(entry.filename.replace("\\", "/"))
        if name.is_absolute() or ".." in name.parts:
            raise IngestError(
                f"{path} holds {entry.filename!r}, which points outside the zip. "
                "Get the file again from its source."
            )
        if not entry.is_dir() and not name.name.startswith("."):
            members[str(name)] = f"/vsizip/{{{path.absolute()}}}/{name}"
    return members
