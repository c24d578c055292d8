"""How often a small grass fire starts a spot fire, with the fire and the embers of a plan."""

import numpy as np

from builders import GRASS, landscape
from contain_cases import with_fire
from geofire.fire.growth.spotting import Embers, catching
from geofire.fire.weather.wind import Wind
from geofire.grid import Zone
from geofire.incident.settings_file import read_settings
from geofire.suppression.attack.fire_edge import FireEdge
from geofire.units import MS_PER_MPH


def share_that_spot(mph, minutes, fires):
    """Of fires in GR2 that begin at one acre and are left alone."""
    edge = FireEdge.unlit(landscape(np.full((61, 250), GRASS)))
    edge.light_around(Zone(30, 15), 1.0)
    wind = Wind(mph * MS_PER_MPH, 270)
    fire = with_fire(edge, [(minutes, wind)]).fire
    settings = read_settings(None).fire
    has_spotted = np.zeros(fires, bool)
    for minute in range(10, minutes + 1, 10):
        fire.advance(minute)
        burned = fire.lattice.burned
        for key in np.flatnonzero(~has_spotted).tolist():
            landings = Embers(settings, key).throw(fire.lattice, burned, 10, wind)
            has_spotted[key] = (catching(edge.landscape, landings)[0] & ~burned).any()
    return float(has_spotted.mean())
