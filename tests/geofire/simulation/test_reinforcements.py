import numpy as np
import pytest

from builders import ENGINE, SMOKE_ZONE, field
from geofire.settings.fleet import FleetSettings
from geofire.simulation.outlook import PlanVariant
from geofire.simulation.policy_registry import policy_for
from geofire.simulation.reinforcements import what_would_hold, with_one_more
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
        added, outcomes = what_would_hold(planned, with_fleet, 3, workers)
    assert (np.mean([each.held for each in outcomes]) > 0.5) == holds
    assert ("tanker" in added) != holds
    assert len(outcomes) == (3 if holds else 2)


def test_one_more_copies_the_first_of_its_kind_under_a_free_name():
    fleet = FleetSettings.model_validate({"crews": [ENGINE | {"name": "Extra 1"}]})
    assert [(each.name, each.arrives_minutes) for each in with_one_more(fleet, "engine").crews] == [
        ("Extra 1", 15),
        ("extra 2", 15),
    ]
    assert with_one_more(fleet, "hand crew").crews[1].arrives_minutes == 45
