"""Asks the program what a scene means."""
import json

import numpy as np

from harness import run


def set_options(settings):
    return [word for setting in settings for word in ("--set", setting)]


def resolve(scene, *settings, **options):
    """The resolved form of a scene given as a name, a path or a dict."""
    if isinstance(scene, dict):
        scene, options["input"] = "/dev/stdin", json.dumps(scene)
    return json.loads(run("info", scene, "--json", *set_options(settings), **options).stdout)


def unit(vector):
    return np.asarray(vector) / np.linalg.norm(vector)


def angle_deg(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b)), np.dot(a, b)))


def body_axes(body):
    """Rows: longitude 0, longitude 90 east and the north pole."""
    prime, pole = body["prime_meridian"], body["north_pole"]
    return np.array([prime, np.cross(pole, prime), pole])


def point_below(body, direction):
    """Planetocentric latitude and east longitude, in degrees."""
    x, y, z = body_axes(body) @ unit(direction)
    return np.degrees([np.arcsin(z), np.arctan2(y, x)])
