"""Samples travel in blocks: a row per sample, a column per channel, NaN for unknown."""

import math
import struct
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import starmap
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]

ChannelName = Literal[
    "time_s",
    "torque_nm",
    "feed_bar",
    "return_bar",
    "turns",
    "rpm",
    "depth_m",
    "travel_m",
    "crowd_kn",
    "tilt_deg",
]
CHANNELS: tuple[ChannelName, ...] = get_args(ChannelName)
COUNTERS = ("time_s", "turns", "depth_m", "travel_m")  # running totals, which wrap and restart
FIX_NAMES = ("lat_deg", "lon_deg", "height_m", "fixed", "sigma_m")  # GNSS; never in a block


@dataclass(frozen=True, slots=True, eq=False)
class Block:
    names: tuple[str, ...]
    values: Floats

    @classmethod
    def of(cls, columns: Mapping[str, ArrayLike]) -> "Block":
        if not columns:
            return cls((), np.empty((0, 0)))
        return cls(tuple(columns), np.array(list(columns.values()), dtype=np.float64).T)

    @classmethod
    def join(cls, blocks: Iterable["Block"]) -> "Block":
        """One after another. A channel that a block lacks is unknown there."""
        parts = list(blocks)
        names = dict.fromkeys(name for part in parts for name in part.names)
        return cls.of({name: np.concatenate([part[name] for part in parts]) for name in names})

    def __len__(self) -> int:
        return len(self.values)

    def __contains__(self, name: str) -> bool:
        return name in self.names

    def __getitem__(self, name: str) -> Floats:
        if name in self.names:
            return self.values[:, self.names.index(name)]
        return np.full(len(self), np.nan)

    def part(self, start: int, stop: int) -> "Block":
        return Block(self.names, self.values[start:stop])

    def replacing(self, **columns: ArrayLike) -> "Block":
        """A copy with these channels added or replaced."""
        return Block.of({name: self[name] for name in self.names} | columns)


def stacked(*lists: list[float]) -> Floats:
    """A row for each of these lists, made twice as quickly as by `np.array`."""
    pack = struct.Struct(f"{len(lists[0])}d").pack
    return np.frombuffer(bytearray().join(starmap(pack, lists))).reshape(len(lists), -1)


def known(value: float | None) -> float | None:
    """Outside a block, unknown is None."""
    return float(value) if value is not None and math.isfinite(value) else None
