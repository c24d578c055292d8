import pytest

from geofire.incident.settings_file import read_settings


@pytest.mark.parametrize(
    ("toml", "cause"),
    [
        ("colour = 1", "colour"),
        ("[drone]\nreach = 9", "did you mean drone.reach_m"),
        ("[helicopter]\ndrop_radius_m = -1", "helicopter.drop_radius_m is -1"),
        ("[theta]\ntheta0 = 3\ntheta1 = 2", "theta0 (3) must be below theta1 (2)"),
        ("[theta]\ntheta0 = 30", "theta0 (30) must be below theta1"),
        ("[theta]\ntheta_ie = [1, 2]", "theta_ie has 2 values"),
        ("[theta]\ntheta_ie = -1", "theta.theta_ie is -1"),
        ('policy = "guess"', "Unknown policy 'guess'"),
        ('[pairs."a+b"]\ntheta0 = 1', "a+b"),
        ("[scenario]\nsteps = 1,5", "line 2"),
        ("format_version = 7", "Upgrade"),
    ],
)
@pytest.mark.parametrize("verb", ["evaluate", "tune"])
def test_bad_settings_are_refused_by_name_before_any_work(
    command, study_options, tmp_path, verb, toml, cause
):
    (tmp_path / "bad.toml").write_text(toml)
    refused = command(
        verb,
        "--region",
        study_options["region"],
        "--center",
        "41.73, -122.53",
        "--preset",
        "paper",
        "--settings",
        tmp_path / "bad.toml",
        "--out",
        tmp_path / "out",
    )
    assert refused.code == 2
    assert cause in refused.err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(
    ("fire", "rule"),
    [
        ({}, "albini"),
        ({"spot_chance_per_mw_m": 0}, "intensity"),
        ({"spot_distance_m": 300}, "intensity"),
        ({"spot_distance_m": 300, "embers_per_mw_m": 0}, "albini"),
        ({"spot_distance_m": 300, "spotting": "constant"}, "constant"),
    ],
)
def test_the_constants_of_spotting_by_intensity_still_act(fire, rule):
    settings = read_settings({"fire": fire})
    assert settings.fire.spotting == rule
    assert len(settings.fire.notes) == ("embers_per_mw_m" in fire)
    assert read_settings(settings.as_stored()) == settings
