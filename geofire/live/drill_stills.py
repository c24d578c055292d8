"""A drill's looks as the oblique thermal stills that a DJI drone would bring back."""

import io
import math
from collections.abc import Sequence
from datetime import UTC, timedelta
from pathlib import Path

import numpy as np
import shapely
from PIL import ExifTags, Image

from data_ingest.thermal.rays import Camera, Ground
from data_ingest.thermal.tags import FULL_FRAME_DIAGONAL_MM, GPS_AHEAD
from geofire.drones.sensor import hidden_by_canopy
from geofire.fire.edge import outlines
from geofire.grid import Floats
from geofire.incident.setup import IncidentSetup
from geofire.live.readers.still_camera import ground_of
from geofire.simulation.field_world import Scene

# Those of a Mavic 3T, at half the resolution.
_SHAPE = (256, 320)
_EQUIVALENT_MM = 40
_FOCAL_PX = _EQUIVALENT_MM * math.hypot(*_SHAPE) / FULL_FRAME_DIAGONAL_MM
_PITCH_DEG = -60.0
# Made up, in degrees Celsius.
_SKY_C = -20.0
_GROUND_C = 30.0
_FIRE_C = 450.0
_NOISE_C = 2.0


def write_stills(
    setup: IncidentSetup, scenes: Sequence[Scene], folder: Path, rng: np.random.Generator
) -> None:
    """The drone stands back from each look, and faces it from a side of its own."""
    region = setup.region
    ground = ground_of(region)
    launch_m = ground.height(np.array([setup.point(setup.base)]))[0]
    settings = setup.scenario.settings
    heights_m = {drone.name: drone.height_m for drone in settings.fleet.drones}
    for number, scene in enumerate(scenes, 1):
        height_m = heights_m[scene.look.aircraft]
        yaw = rng.uniform(0, 2 * math.pi)
        target = np.array(setup.point(scene.look.point))
        back_m = height_m / math.tan(math.radians(-_PITCH_DEG))
        east, north = target - back_m * np.array([math.sin(yaw), math.cos(yaw)])
        up = ground.height(np.array([target, (east, north)])).max() + height_m
        if np.isnan(up):
            continue
        camera = Camera((east, north, up), math.degrees(yaw), _PITCH_DEG, 0, _FOCAL_PX, _SHAPE)
        error = rng.normal(0, settings.drone.position_error_m, 2)
        position = region.position_of(east + error[0], north + error[1])
        taken = setup.weather.start.astimezone(UTC) + timedelta(minutes=scene.look.minute)
        tags = {
            "GpsLatitude": position.latitude,
            "GpsLongitude": position.longitude,
            "AbsoluteAltitude": f"{up:+.3f}",
            "RelativeAltitude": f"{up - launch_m:+.3f}",
            "GimbalYawDegree": f"{(camera.yaw_deg + region.grid_north_deg(position)) % 360:+.2f}",
            "GimbalPitchDegree": _PITCH_DEG,
            "GimbalRollDegree": 0,
            "UTCAtExposure": f"{taken + GPS_AHEAD:%Y-%m-%dT%H:%M:%S.%f}",
        }
        celsius = _rendered(setup, scene, camera, ground, rng)
        own = {
            ExifTags.Base.XMLPacket: _packet(tags),
            ExifTags.Base.ImageDescription: "Simulated by a geofire drill",
        }
        # Pillow can miss a short write to a file.
        Image.fromarray(celsius).save(still := io.BytesIO(), "TIFF", tiffinfo=own)
        (folder / f"still-{number:02}.tif").write_bytes(still.getvalue())


def _rendered(
    setup: IncidentSetup, scene: Scene, camera: Camera, ground: Ground, rng: np.random.Generator
) -> Floats:
    """Smoke and canopy hide fire as they do from any look of a drill."""
    rays = camera.rays(*(np.indices(_SHAPE).reshape(2, -1) + 0.5))
    points = camera.place + ground.ranges(camera.place, rays)[:, None] * rays
    celsius = np.where(np.isnan(points[:, 0]), _SKY_C, _GROUND_C)
    sensing = setup.scenario.settings.drone
    hidden = hidden_by_canopy(sensing, setup.scenario.landscape.layers.canopy_cover)
    shows = scene.burning & (rng.random(hidden.shape) >= hidden)
    shows &= rng.random() >= sensing.smoke_miss_chance
    cells = ground.cells(points).T - (setup.window.top, setup.window.left)
    (pixels,) = np.nonzero(((cells > -0.5) & (cells < np.subtract(shows.shape, 0.5))).all(axis=1))
    pixels = pixels[shows[tuple(np.rint(cells[pixels]).astype(int).T)]]
    if len(pixels):
        fire = outlines.shape_of(scene.edge)
        shapely.prepare(fire)
        celsius[pixels[shapely.contains_xy(fire, *cells[pixels].T[::-1])]] = _FIRE_C
    return (celsius + rng.normal(0, _NOISE_C, len(celsius))).astype(np.float32).reshape(_SHAPE)


def _packet(tags: dict[str, object]) -> bytes:
    own = " ".join(f'drone-dji:{name}="{value}"' for name, value in tags.items())
    return (
        '<x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        '<rdf:Description xmlns:drone-dji="http://www.dji.com/drone-dji/1.0/" '
        'xmlns:exif="http://ns.adobe.com/exif/1.0/" '
        f'exif:FocalLengthIn35mmFilm="{_EQUIVALENT_MM}" {own}/></rdf:RDF></x:xmpmeta>'
    ).encode()
