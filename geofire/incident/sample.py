"""The synthetic sample data."""

from pathlib import Path

SAMPLE_SMOKE = "41.73, -122.53"


def sample_folder() -> Path:
    """A wheel carries the sample inside the package; a checkout has it beside the package."""
    package = Path(__file__).parents[1]
    inside = package / "sample_data"
    return inside if inside.is_dir() else package.parent / "sample_data"
