from types import SimpleNamespace

from shapely import box

from maps.web.last_looks import last_looks


def test_ground_is_as_old_as_its_last_look_and_no_clear_look_hides_fire():
    def rows(*looks):
        return [
            SimpleNamespace(minute=at, geometry=box(x, 0, x + 20, 10), **more)
            for at, x, more in looks
        ]

    layers = {
        "observed_fire": rows((5, 0, {})),
        "observed_area": rows((8, 20, {"since_minute": 2}), (9, 10, {}), (3, 10, {})),
    }
    plan = SimpleNamespace(crs=None, rows=lambda layer, _: layers[layer])
    assert [(look.minute, look.is_fire, look.ground.bounds[::2]) for look in last_looks(plan)] == [
        (5, True, (0, 20)),
        (9, False, (20, 30)),
        (2, False, (30, 40)),
    ]
