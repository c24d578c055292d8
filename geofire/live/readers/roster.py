"""The aircraft and crews of a live mission, by the names that reports use."""

from dataclasses import dataclass

from geofire.errors import GeofireError
from geofire.incident.values import as_choice
from geofire.live.journal.journal_file import Journal
from geofire.live.journal.standing import DROP_GROUPS, standing_facts, undone_joiners
from geofire.live.journal.start_record import StartRecord
from geofire.live.reports import DropMade, Fact, joiners
from geofire.mission.fleet_changes import AircraftChange
from geofire.settings.fleet import (
    DRONE_PROFILE,
    GROUP_OF_PROFILE,
    LONGEST_NAME,
    MOST_OF_A_KIND,
    usual_spelling,
)
from maps.text.words import plain_name

_PROFILES = list(GROUP_OF_PROFILE)
_KINDS = {"drones": "drone", "crews": "crew"}  # The rest are DROP_AIRCRAFT.
DROP_AIRCRAFT = "helicopter or tanker"
# By a word in the name.
_USUAL_PROFILES = {
    "drone": DRONE_PROFILE,
    "uas": DRONE_PROFILE,
    "helitack": "helitack",
    "heli": "type-2",
    "engine": "engine",
    "dozer": "dozer",
    "crew": "hand-crew",
}


@dataclass(frozen=True)
class Roster:
    start: StartRecord
    joiners: dict[str, str]
    undone: dict[str, str]  # joiners whose drops count, though their joins were withdrawn

    @classmethod
    def of(cls, journal: Journal) -> "Roster":
        reports = journal.reports()
        return cls(journal.start(), joiners(standing_facts(reports)), undone_joiners(reports))

    @property
    def profiles(self) -> dict[str, str]:
        return self.start.aircraft | self.joiners

    def names(self, kind: str | None = None) -> list[str]:
        """Of each drone, each crew, each DROP_AIRCRAFT, or of all."""
        return [
            name
            for name, profile in self.profiles.items()
            if kind in (None, _KINDS.get(GROUP_OF_PROFILE.get(profile, ""), DROP_AIRCRAFT))
        ]

    def find(self, given: str | None, kind: str | None = None) -> str:
        """The name as the mission spells it; with none given, the only one of its kind."""
        names = self.names(kind)
        matches = [name for name in names if given is None or _words(name) == _words(given)]
        if len(matches) == 1:
            return matches[0]
        if given is None:
            problem = f"Say which {kind} with --aircraft"
        else:
            problem = f"No {kind or 'aircraft or crew'} is named {given!r}"
        raise GeofireError(f"{problem}. The mission has: {', '.join(names) or 'none'}.")

    def joining(self, minute: float, given: str, profile: str | None) -> AircraftChange:
        name = plain_name(given)
        profile = profile and as_choice("--profile", usual_spelling(profile), _PROFILES)
        if _words(name) in map(_words, self.profiles):
            name = self.find(name)
            if profile not in (None, self.profiles[name]):
                raise GeofireError(
                    f"{name} is already known as {in_words(self.profiles[name])}. "
                    "Give another name, or first withdraw the report in which it joined."
                )
            profile = self.joiners.get(name)
        elif self.start.settings.preset != "field":
            raise GeofireError(
                "The paper's aircraft are fixed. Start the mission with --preset field."
            )
        elif not 0 < len(name) <= LONGEST_NAME:
            raise GeofireError(
                f"--join is {given!r}. Give a name of up to {LONGEST_NAME} characters."
            )
        else:
            name = next((each for each in self.undone if each.lower() == name.lower()), name)
            profile = profile or self.undone.get(name) or _profile_by_name(name)
            group = GROUP_OF_PROFILE[profile]
            if name in self.undone and group not in DROP_GROUPS:
                raise GeofireError(
                    f"{name} has reported drops, so it cannot be {in_words(profile)}. "
                    "Give another name, or first withdraw those."
                )
            everyone = self.start.settings.fleet.profiles | self.joiners | self.undone
            everyone.pop(name, None)
            if [GROUP_OF_PROFILE[each] for each in everyone.values()].count(
                group
            ) >= MOST_OF_A_KIND[group]:
                raise GeofireError(
                    f"{name} cannot join: a mission takes {MOST_OF_A_KIND[group]} {group}. "
                    "Start another from the fire's perimeter."
                )
        return AircraftChange(minute, name, "join", profile=profile)

    def check(self, fact: Fact) -> None:
        """Refuse a fact of the past that no longer fits those who are here."""
        if isinstance(fact, DropMade) and fact.aircraft and fact.aircraft not in self.undone:
            spelled = self.find(fact.aircraft, DROP_AIRCRAFT)
        elif isinstance(fact, AircraftChange) and fact.profile:
            spelled = self.joining(fact.minute, fact.aircraft, fact.profile).aircraft
        else:
            return
        if spelled != fact.aircraft:
            raise GeofireError(f"{fact.aircraft} is now known as {spelled}. Send the report anew.")


def in_words(profile: str) -> str:
    noun = f"{profile} tanker" if GROUP_OF_PROFILE.get(profile) == "tankers" else profile
    return f"an {noun}" if profile in ("engine", "s-2t") else f"a {noun}"


def _words(name: str) -> list[str]:
    return plain_name(name).lower().split()


def _profile_by_name(name: str) -> str:
    for word, profile in _USUAL_PROFILES.items():
        if word in name.lower():
            return profile
    raise GeofireError(f"Say what {name} is, with --profile {', '.join(_PROFILES)}.")
