"""Flies a flight file by its own commands, in still air, a quarter of a metre at a time."""

import json
import zipfile
from typing import NamedTuple
from xml.etree import ElementTree

import geopandas as gpd
import numpy as np
import pyproj
from pymavlink import mavwp


class Autopilot(NamedTuple):
    """In m/s and m/s2."""

    cruise: float
    acceleration: float
    climb: float
    descent: float
    take_off: float
    touch_down: float  # in the last 10 m


# WPNAV_SPEED, _ACCEL, _SPEED_UP and _SPEED_DN, and LAND_SPEED.
ARDUCOPTER = Autopilot(10, 2.5, 2.5, 1.5, 2.5, 0.5)
# MPC_XY_CRUISE, _ACC_HOR, _Z_V_AUTO_UP, _Z_V_AUTO_DN, _TKO_SPEED and _LAND_SPEED.
PX4 = Autopilot(5, 3, 3, 1.5, 1.5, 0.7)
# DJI gives no acceleration, and only the greatest climb and descent. These are the two ends.
BRISK_DJI = Autopilot(15, 3, 6, 5, 6, 0.7)
GENTLE_DJI = Autopilot(15, 2.5, 2.5, 1.5, 2.5, 0.5)


class Fix(NamedTuple):
    latitude: float
    longitude: float
    height: float
    speed: float | None  # on the way to it; None for the autopilot's own
    hold: float
    stops: bool
    pictures: int  # taken with the camera down


class Flight(NamedTuple):
    fixes: list[Fix]
    take_off_m: float | None
    lands: bool


def _mavlink(items):
    fixes = []
    speed = take_off = pitch = None
    for command, first, second, third, _, latitude, longitude, height in items:
        match command:
            case 22:
                take_off = height
            case 178:
                assert first == 1
                speed = second
            case 205:
                pitch = first
            case 16:
                fixes.append(Fix(latitude, longitude, height, speed, int(first), first > 0, 0))
            case 2000:
                fixes[-1] = fixes[-1]._replace(pictures=int(third) * (pitch == -90))
            case _:
                assert command == 21
    return Flight(fixes, take_off, command == 21)


def _wpml(path):
    root = ElementTree.fromstring(zipfile.ZipFile(path).read("wpmz/waylines.wpml"))
    fixes = []
    speed = pitch = None
    for mark in root.iterfind(".//{*}Placemark"):
        longitude, latitude = map(float, mark.findtext(".//{*}coordinates").split(","))
        pitch = mark.findtext(".//{*}gimbalPitchRotateAngle", pitch)
        hold = sum(float(each.text) for each in mark.iterfind(".//{*}hoverTime"))
        lenses = [each.text for each in mark.iterfind(".//{*}payloadLensIndex")]
        stops = "AndStop" in mark.findtext(".//{*}waypointTurnMode")
        height = float(mark.findtext("{*}executeHeight"))
        pictures = lenses.count("ir") * (pitch == "-90")
        fixes.append(Fix(latitude, longitude, height, speed, hold, stops, pictures))
        speed = float(mark.findtext("{*}waypointSpeed"))
    take_off = float(root.findtext(".//{*}takeOffSecurityHeight"))
    return Flight(fixes, take_off, root.findtext(".//{*}finishAction") == "autoLand")


def load(path):
    if path.suffix == ".kmz":
        return _wpml(path)
    if path.suffix == ".plan":
        items = json.loads(path.read_text())["mission"]["items"]
        return _mavlink((item["command"], *item["params"]) for item in items)
    loader = mavwp.MAVWPLoader()
    items = [loader.wp(number) for number in range(loader.load(str(path)))][1:]
    names = "command", "param1", "param2", "param3", "param4", "x", "y", "z"
    return _mavlink([getattr(item, name) for name in names] for item in items)


def leg_lengths(flight):
    latitudes, longitudes, *_ = zip(*flight.fixes, strict=True)
    return np.array(pyproj.Geod(ellps="WGS84").line_lengths(longitudes, latitudes))


def fly(flight, autopilot, from_the_ground=True):
    """The second at which it reaches each fix, and that at which it has landed."""
    fixes = flight.fixes
    now = 0.0
    if from_the_ground:
        now = flight.take_off_m / autopilot.take_off
        now += (fixes[0].height - flight.take_off_m) / autopilot.climb
    lengths = leg_lengths(flight)
    limits, steps, ends = [0.0], [], [0]
    for before, fix, metres in zip(fixes, fixes[1:], lengths, strict=False):
        rise = fix.height - before.height
        slope_s = max(rise / autopilot.climb, -rise / autopilot.descent, 1e-9)
        count = int(4 * metres) + 2
        limits += [max(min(fix.speed or autopilot.cruise, metres / slope_s), 1e-3)] * count
        limits[-1] *= not fix.stops
        steps += [metres / count] * count
        ends.append(len(steps))
    # The square of the speed changes by no more than twice the acceleration in each metre.
    room = 2 * autopilot.acceleration * np.cumsum([0, *steps])
    squares = np.square(limits)
    speeding_up = np.minimum.accumulate(squares - room) + room
    braking = np.minimum.accumulate((squares + room)[::-1])[::-1] - room
    speeds = np.sqrt(np.minimum(speeding_up, braking).clip(0))
    moving = np.cumsum([0, *(2 * np.array(steps) / (speeds[1:] + speeds[:-1]).clip(1e-9))])
    reached = now + moving[ends] + np.cumsum([0, *(fix.hold for fix in fixes[:-1])])
    descent = (fixes[-1].height - 10) / autopilot.descent + 10 / autopilot.touch_down
    return reached, reached[-1] + fixes[-1].hold + descent


def planned_for(folder, path):
    """The rows of the plan that this file flies."""
    rows = gpd.read_file(folder / "mission.gpkg", layer="drone_waypoints").to_crs(4326)
    rows = rows[rows.aircraft == rows.aircraft.unique()[int(path.name.split("-")[1]) - 1]]
    if "rehearsal" not in path.name:
        return rows[(rows.part == "first orders") & (rows.battery == rows.battery.min())]
    return rows[rows.battery == int(path.stem.split("battery-")[1].split("-")[0])]


def lateness(flight, reached, rows):
    """For each place of the plan in turn: seconds late on reaching it, and on leaving it."""
    rows = rows[rows.action != "land"]
    visits = rows.groupby((~rows.geometry.geom_equals_exact(rows.geometry.shift(), 1e-7)).cumsum())
    seconds = []
    at = 0
    for number, visit in visits:
        place = visit.geometry.iloc[0]
        is_there = [abs(fix[0] - place.y) + abs(fix[1] - place.x) < 2e-6 for fix in flight.fixes]
        if not any(is_there[at:]):  # It is within a metre of the last.
            assert abs(np.subtract(flight.fixes[at - 1][:2], (place.y, place.x))).max() < 2e-5
            continue
        at = first = is_there.index(True, at)
        while at + 1 < len(is_there) and flight.fixes[at + 1][:2] == flight.fixes[at][:2]:
            at += 1
        due = 60 * (visit.minute - rows.minute.iloc[0])
        if number > 1:
            seconds.append(reached[first] - due.min())
        if (visit.action != "take off").any():
            seconds.append(reached[at] + flight.fixes[at].hold - due.max())
        at += 1
    return np.array(seconds)


def fence_by_mission_planner(path):
    """The polygons that ArduPilot is left with. It fails where that would refuse the fence."""
    rows = [line.split() for line in path.read_text().splitlines()[1:]]
    rows = [None] * (rows[0][0] != "0") + rows  # It adds a home if there is none,
    rows = rows[1:]  # and always drops the first row of a fence.
    assert len(rows) <= 70
    polygons = []
    while rows:
        count = int(float(rows[0][4]))
        own, rows = rows[:count], rows[count:]
        assert [(row[3], int(float(row[4]))) for row in own] == [("5002", count)] * count
        polygons.append([(float(row[8]), float(row[9])) for row in own])
    return polygons
