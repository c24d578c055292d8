import inspect

import pytest

import geofire
from geofire.cli import (
    demo,
    evaluate,
    export,
    ingest,
    mission,
    plan,
    spread,
    terrain_wind,
    tune,
    wind,
)

COMMANDS = {
    "demo": demo.demo,
    "evaluate": evaluate.evaluate,
    "export": export.export,
    "ingest": ingest.ingest,
    "plan": plan.plan,
    "spread": spread.spread,
    "terrain_wind": terrain_wind.terrain_wind,
    "tune": tune.tune,
    "wind": wind.wind,
    "mission_start": mission.start,
    "mission_report": mission.report,
    "mission_orders": mission.orders,
    "mission_finish": mission.finish,
    "mission_drill": mission.drill,
}


class Called(Exception):
    pass


@pytest.mark.parametrize("name", COMMANDS)
def test_a_command_passes_each_option_to_the_keyword_of_its_name(monkeypatch, name):
    function = inspect.signature(getattr(geofire, name))

    def spy(*arguments, **keywords):
        raise Called(function.bind(*arguments, **keywords).arguments)

    monkeypatch.setattr(geofire, name, spy)
    options = inspect.signature(COMMANDS[name]).parameters
    special = {"units": "metric", "paths": ("one", "two")}
    given = {option: special.get(option, f"the {option}") for option in options}
    with pytest.raises(Called) as called:
        COMMANDS[name](**given)
    (passed,) = called.value.args
    wanted = set(function.parameters) - {"progress", "on_first_orders"}
    assert {key: passed[key] for key in wanted} == {key: given[key] for key in wanted}
