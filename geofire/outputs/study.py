"""What the results of an evaluation and of a tuning share."""

from dataclasses import dataclass

from geofire.outputs.input_summary import InputSummary
from geofire.settings.model import Settings
from geofire.version import VERSION

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class StudySummary:
    format_version: int = FORMAT_VERSION
    geofire_version: str = VERSION
    inputs: InputSummary
    settings: Settings
    seed: int
    runs: int
