"""The largest input that is accepted. Anything beyond is refused before it is read."""

from data_ingest.errors import IngestError

REGION_ZONES = 5000 * 5000
COST = 1e12
TEXT_BYTES = 2**30
VECTOR_BYTES = 2**30
RASTER_BYTES = 64 * 2**30
UNPACKED_ZIP_BYTES = 16 * 2**30


def check_size(name: str, size_bytes: int, limit_bytes: int, remedy: str) -> None:
    if size_bytes > limit_bytes:
        raise IngestError(f"{name} is over the limit of {limit_bytes / 2**30:g} GiB. {remedy}")
