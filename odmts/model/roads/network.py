"""A road network as plain arrays. `ways.build_roads` makes one."""

import enum
import hashlib
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from shapely import Geometry


class RoadClass(enum.IntEnum):
    """From the largest down. A ramp has the class of its road. Saved files hold these numbers."""

    MOTORWAY = 0
    TRUNK = 1
    PRIMARY = 2
    SECONDARY = 3
    TERTIARY = 4
    LOCAL = 5
    SERVICE = 6


class Direction(enum.IntEnum):
    """How a segment may be driven, against the order of its points. Saved files hold these numbers."""

    BACKWARD = -1
    BOTH = 0
    FORWARD = 1


@dataclass(frozen=True, eq=False, repr=False)
class Roads:
    """Segments of road between junctions. Its arrays are never changed in place.

    Segment s driven forward is the arc 2s, and driven backward the arc 2s + 1.

    Attributes:
        points: Longitude and latitude along every segment, both ends included.
        first_point: Segment s has `points[first_point[s] : first_point[s + 1]]`.
        tail: The junction at each segment's first point. Junctions are numbered from 0.
        head: The junction at its last point.
        km: Its length.
        kmh: Its free-flow speed.
        direction: Its `Direction`.
        road_class: Its `RoadClass`.
        name: Its position in `names`, where "" stands for no name.
        drivable: Whether cars may drive it. The others are only drawn.
        snappable: Whether a stop may be served from it.
        banned_arcs: Runs of two or more arcs that no vehicle may drive in a row.
        first_banned_arc: Run r is `banned_arcs[first_banned_arc[r] : first_banned_arc[r + 1]]`.
        water: Polygons and lines in WGS 84, for the base map.
        credit: Whose data this is, as maps must show it.
    """

    points: np.ndarray
    first_point: np.ndarray
    tail: np.ndarray
    head: np.ndarray
    km: np.ndarray
    kmh: np.ndarray
    direction: np.ndarray
    road_class: np.ndarray
    name: np.ndarray
    drivable: np.ndarray
    snappable: np.ndarray
    banned_arcs: np.ndarray
    first_banned_arc: np.ndarray
    names: tuple[str, ...] = ("",)
    water: "tuple[Geometry, ...]" = ()
    credit: str = ""

    def __repr__(self) -> str:
        return f"<Roads: {len(self.km):,} segments, {self.km.sum():,.0f} km>"

    def line(self, segment: int) -> np.ndarray:
        return self.points[self.first_point[segment] : self.first_point[segment + 1]]

    @cached_property
    def junctions(self) -> np.ndarray:
        """The longitude and latitude of each junction."""
        places = np.zeros((max(self.tail.max(initial=-1), self.head.max(initial=-1)) + 1, 2))
        places[self.tail] = self.points[self.first_point[:-1]]
        places[self.head] = self.points[self.first_point[1:] - 1]
        return places

    @cached_property
    def digest(self) -> str:
        """The same for any two networks whose arrays are equal."""
        digest = hashlib.sha256()
        for field in fields(self):
            if isinstance(values := getattr(self, field.name), np.ndarray):
                digest.update(f"{field.name}{values.shape}".encode() + values.astype("<f8").tobytes())
        return digest.hexdigest()
