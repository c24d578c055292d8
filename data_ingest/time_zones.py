"""Which clock a place keeps."""

from datetime import timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from data_ingest.errors import IngestError
from data_ingest.text.dates import parse_utc_offset


def time_zone_at(latitude: float, longitude: float) -> ZoneInfo:
    import tzfpy

    return ZoneInfo(tzfpy.get_tz(longitude, latitude) or "UTC")


def parse_time_zone(text: str) -> tzinfo:
    try:
        return timezone(parse_utc_offset(text))
    except ValueError:
        try:
            return ZoneInfo(text.strip())
        except (ZoneInfoNotFoundError, ValueError, OSError) as error:
            raise IngestError(
                f"--timezone is {text!r}. Give UTC, an offset like UTC-8, "
                "or a name like America/Los_Angeles."
            ) from error
