from hypothesis import given
from hypothesis import strategies as st

from geofire.fire.weather.wind import Wind
from geofire.grid import Window
from geofire.live.journal.journal_json import dump_facts, load_facts
from geofire.live.journal.places import MapExtent
from geofire.live.reports import AreaSeen, DrillBegun, DropMade, FireSeen, WindMeasured
from geofire.mission.fleet_changes import AircraftChange
from geofire.position import Position

NUMBER = st.floats(-360, 360)
ZONES = st.lists(st.integers(0, 90_000), min_size=1).map(tuple)
FACT = st.one_of(
    st.builds(FireSeen, NUMBER, ZONES),
    st.builds(AreaSeen, NUMBER, ZONES),
    st.builds(
        DropMade,
        NUMBER,
        st.builds(Position, NUMBER, NUMBER),
        st.tuples(NUMBER, NUMBER),
        st.none() | st.text(),
        st.none() | NUMBER,
    ),
    st.builds(WindMeasured, NUMBER, st.builds(Wind, NUMBER, NUMBER)),
    st.builds(AircraftChange, NUMBER, st.text(), st.sampled_from(["join", "leave", "battery"])),
    st.builds(DrillBegun, seed=st.integers(0, 2**62), offset_m=st.none() | NUMBER),
)
FIRST_MAP = MapExtent(0, Window(5, 45, 5, 45), Window(5, 45, 5, 45))


@given(st.lists(FACT))
def test_facts_come_back_with_their_values_and_types(facts):
    assert repr(load_facts(dump_facts(facts), FIRST_MAP)) == repr(facts)
