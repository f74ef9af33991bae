"""The clock for every interval. It is fine, never steps, and runs on while the computer sleeps.

`time.monotonic` stands still during sleep on Linux and macOS, which would hide the silence, and
on Windows it ticks only every 15.6 ms before Python 3.13.
"""

import sys
import time
from collections.abc import Callable
from functools import partial

steady_s: Callable[[], float]
if sys.platform == "win32":
    steady_s = time.perf_counter
elif sys.platform == "linux":
    steady_s = partial(time.clock_gettime, time.CLOCK_BOOTTIME)
else:
    steady_s = partial(time.clock_gettime, time.CLOCK_MONOTONIC)  # macOS counts sleep in this one
