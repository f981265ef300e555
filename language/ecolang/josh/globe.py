"""Distances on a spherical Earth."""

from math import asin, cos, radians, sin, sqrt

EARTH_RADIUS = 6_371_000.0


def haversine(first: tuple[float, float], second: tuple[float, float]) -> float:
    """Metres between two places, each a latitude and a longitude in degrees."""
    lat1, lon1, lat2, lon2 = map(radians, (*first, *second))
    half_chord = sin((lat2 - lat1) / 2) ** 2 + cos(lat1) * cos(lat2) * sin((lon2 - lon1) / 2) ** 2
    return 2 * EARTH_RADIUS * asin(min(1.0, sqrt(half_chord)))
