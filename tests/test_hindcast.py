import subprocess
import sys
from pathlib import Path

import pandas as pd

SCRIPT = Path(__file__).parents[1] / "benchmarks" / "hindcast.py"


def test_the_hindcast_gives_each_row_a_chance_from_what_was_known_at_the_attack(tmp_path):
    usual = {
        "latitude": 55.84,
        "longitude": -113.76,
        "attack_time": "2007-07-21 15:25",
        "fuel_type": "C2",
        "spread_m_per_min": 2,
        "wind_km_per_h": 12,
        "temperature_c": 26,
        "humidity_pct": 30,
        "attack_size_ha": 1,
        "final_size_ha": 1,
    }
    changes = [
        {"spread_m_per_min": 0, "attack_size_ha": 0.1},
        {},
        {"spread_m_per_min": 20},
        {"attack_size_ha": 3000},
        {"final_size_ha": 5000},
        {"fuel_type": "Unknown", "humidity_pct": None, "spread_m_per_min": None},
        {"attack_time": "2220-07-21 15:25", "latitude": None},
    ]
    pd.DataFrame([usual | each for each in changes]).to_csv(tmp_path / "fires.csv", index=False)
    subprocess.run([sys.executable, SCRIPT, "fires.csv", "out.csv"], cwd=tmp_path, check=True)
    chances = pd.read_csv(tmp_path / "out.csv")["p_ten_acres"]
    creeping, middling, fast, lost, twin, sparse, mistyped = chances
    assert 1 >= creeping > middling > fast > lost == 0
    assert twin == middling
    assert abs(mistyped - middling) < 0.1
    assert 0 < sparse <= 1
