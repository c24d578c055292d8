import numpy as np
import pytest

from builders import ENGINE, SMOKE_ZONE, field, worksite
from geofire.simulation.outlook import PlanVariant
from geofire.simulation.policy_registry import policy_for
from geofire.simulation.reinforcements import Reserves, what_would_hold
from geofire.workers import start_workers


@pytest.mark.parametrize(("fuel", "wind_ms", "holds"), [(186, 1.0, True), (145, 9.0, False)])
def test_it_names_the_least_that_holds_or_else_the_most_that_was_tried(
    monkeypatch, fuel, wind_ms, holds
):
    monkeypatch.setattr("geofire.simulation.reinforcements._MOST_RUNS", 3)
    monkeypatch.setattr("geofire.simulation.reinforcements._HOPELESS_AFTER", 2)

    def with_fleet(fleet):
        return field(
            fuel=np.full((40, 40), fuel), wind=(wind_ms, 0.0), fleet=fleet, scenario={"steps": 6}
        )

    place = with_fleet({"helicopters": []})
    planned = PlanVariant.from_report(place, SMOKE_ZONE, policy_for("ensemble", place.settings), 0)
    with start_workers(1) as workers:
        added, outcomes = what_would_hold(
            planned, Reserves(place, worksite(), None), with_fleet, 3, workers
        )
    assert (np.mean([each.held for each in outcomes]) > 0.5) == holds
    assert ("tanker" in added) != holds
    assert len(outcomes) == (3 if holds else 2)


def test_one_more_copies_the_first_of_its_kind_under_a_free_name():
    place = field(fleet={"crews": [ENGINE | {"name": "Extra 1"}]})
    reserves, fleet = Reserves(place, worksite(), None), place.settings.fleet
    crews = fleet.with_more(reserves.one_more("engine")).crews
    assert [(each.name, each.arrives_minutes) for each in crews] == [
        ("Extra 1", 15),
        ("extra 2", 15),
    ]
    assert fleet.with_more(reserves.one_more("hand crew")).crews[1].arrives_minutes == 45


@pytest.mark.parametrize(
    ("wind_ms", "start", "advised"),
    [
        (3.0, "15:00", {"helicopter", "tanker", "drone", "engine"}),
        (3.0, "23:00", {"drone", "engine"}),
        (22.0, "15:00", {"engine"}),
    ],
)
def test_no_aircraft_is_advised_that_darkness_or_wind_grounds(wind_ms, start, advised):
    site = worksite(start=f"2025-07-15T{start}-07:00")
    reserves = Reserves(field(wind=(wind_ms, 0.0)), site, None)
    kinds = ("helicopter", "tanker", "drone", "engine")
    assert {kind for kind in kinds if reserves.one_more(kind)} == advised


def test_with_stations_only_their_spare_units_that_come_in_time_are_advised():
    spare = [
        {"profile": profile, "station": "Far", "arrives_minutes": minutes}
        for profile, minutes in (("engine", 40), ("engine", 130), ("dozer", 125))
    ]
    reserves = Reserves(field(), worksite(), spare)
    assert reserves.units("engine", 4) == spare[:1]
    assert reserves.one_more("dozer") == reserves.one_more("helicopter") == []
