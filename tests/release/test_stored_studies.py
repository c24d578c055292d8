"""The studies and tunings that users stored with any release open whole."""

import pandas as pd
import pytest

import geofire
from builders import PLACE
from release import interface
from release.stored_files import read_json

pytestmark = pytest.mark.filterwarnings("ignore::geofire.GeofireWarning")


def test_the_tuned_settings_give_the_tuned_values(stored):
    made = geofire.plan(PLACE, region="region.nc", settings="tuned/settings.toml", runs=1)
    assert made["theta"] == read_json("tuned/tuning.json")["best"]


def test_a_stopped_study_goes_on_and_its_stored_settings_meet_the_same_fires(stored):
    then = read_json("study/results.json")
    now = geofire.evaluate(
        region="region.nc",
        center=tuple(then["inputs"]["position"].values()),
        settings=then["settings"],
        wind=then["inputs"]["wind"]["source"],
        moisture=then["inputs"]["moisture"]["percent"],
        policy=list(then["policies"]),
        runs=then["runs"],
        seed=then["seed"],
        workers=1,
        out="stopped-study",
    )
    assert interface.json_keys(then) <= interface.json_keys(now)
    columns = ["policy", "run", "first_acres"]
    assert pd.read_csv("stopped-study/runs.csv")[columns].equals(
        pd.read_csv("study/runs.csv")[columns]
    )
