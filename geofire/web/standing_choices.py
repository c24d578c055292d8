"""What the server was started with, which the page cannot change."""

from dataclasses import dataclass
from pathlib import Path

from geofire.errors import GeofireError
from geofire.live.folder import JOURNAL
from geofire.outputs.destination import Destination
from geofire.settings.model import Settings


@dataclass(frozen=True)
class StandingChoices:
    region: Path
    missions: Path
    settings: Settings
    runs: int
    units: str
    survey: Path | None = None  # its folder

    def __post_init__(self) -> None:
        if self.settings.preset != "field":
            raise GeofireError(
                "The page needs real aircraft. Take the paper's preset out of --settings."
            )
        Destination.checked(self.missions, [], overwrite=False)
        if (self.missions / JOURNAL).exists():
            raise GeofireError(
                f"{self.missions} is one mission's folder. Pass the folder that holds it: "
                f"--dir {self.missions.absolute().parent}"
            )
