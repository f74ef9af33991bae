"""A simulated rig: a pile going into the ground, and the bytes that its sensors would send.

Every figure here is an illustration, not a machine's rating or a soil's behaviour.
"""

from .model import ELECTRIC, HYDRAULIC, Drive, Model
from .scenario import KINDS, Kind, Reading, Scenario
from .server import Simulator

__all__ = [
    "ELECTRIC",
    "HYDRAULIC",
    "KINDS",
    "Drive",
    "Kind",
    "Model",
    "Reading",
    "Scenario",
    "Simulator",
]
