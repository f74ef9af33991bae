"""Raw samples as compressed bytes. docs/job-file.md describes the format."""

import struct
import zlib

import numpy as np

from ...device.samples import Block, Floats

FORMAT = 1
DECIMALS = {
    "time_s": 4,
    "torque_nm": 1,
    "feed_bar": 2,
    "return_bar": 2,
    "turns": 4,
    "rpm": 2,
    "depth_m": 4,
    "travel_m": 4,
    "crowd_kn": 2,
    "tilt_deg": 2,
}
OTHER_DECIMALS = 6
MOST_STEPS = 2.0**50  # below this, steps convert to a double and back exactly
COUNTED, UNKNOWN, VERBATIM = range(3)
HEADER = struct.Struct("<BIB")  # format, samples, channels
CHANNEL = struct.Struct("<BBB")  # decimals, bytes per difference, length of the name
OWN_CODE_BYTES = 512  # a part this long repays a Huffman table of its own


def rounded(block: Block) -> Block:
    """Exactly what `decode(encode(block))` gives."""
    scales = np.array([10.0 ** DECIMALS.get(name, OTHER_DECIMALS) for name in block.names])
    steps = _steps(block.values, scales)
    counted = steps / scales + 0.0  # no negative zero
    return Block(block.names, np.where(np.abs(steps) < MOST_STEPS, counted, block.values))


def encode(block: Block) -> bytes:
    # Noise has no repeats worth searching for: runs and Huffman codes are smaller and quicker.
    packer = zlib.compressobj(strategy=zlib.Z_RLE)
    packed = [HEADER.pack(FORMAT, len(block), len(block.names))]
    for name in block.names:
        for part in _parts(name, np.asarray(block[name], dtype=np.float64)):
            packed.append(packer.compress(part))
            if len(part) >= OWN_CODE_BYTES:
                packed.append(packer.flush(zlib.Z_BLOCK))
    return b"".join([*packed, packer.flush()])


def decode(data: bytes) -> Block:
    """Raises ValueError if the bytes are not a block."""
    try:
        version, samples, channels = HEADER.unpack_from(data)
        if version != FORMAT:
            raise ValueError(f"sample format {version}")
        body = memoryview(zlib.decompress(data[HEADER.size :]))
        columns = {}
        for _ in range(channels):
            name, values, body = _channel(body, samples)
            columns[name] = values
    except (struct.error, zlib.error, TypeError) as error:
        raise ValueError(str(error)) from error
    return Block.of(columns)


def _steps(values: Floats, scale: Floats | float) -> Floats:
    with np.errstate(over="ignore"):
        return np.rint(values * scale)


def _parts(name: str, values: Floats) -> list[bytes]:
    decimals = DECIMALS.get(name, OTHER_DECIMALS)
    steps = _steps(values, 10.0**decimals)
    counted = np.abs(steps) < MOST_STEPS
    states = np.where(counted, COUNTED, np.where(np.isnan(values), UNKNOWN, VERBATIM))
    differences = steps[counted].astype("<i8")
    differences[1:] -= differences[:-1]
    zigzag = (differences << 1) ^ (differences >> 63)
    width = (int(zigzag.max(initial=0)).bit_length() + 7) // 8
    planes = zigzag.view(np.uint8).reshape(-1, 8).T[:width]
    label = name.encode()
    return [
        CHANNEL.pack(decimals, width, len(label)) + label + states.astype(np.uint8).tobytes(),
        *(plane.tobytes() for plane in planes),
        values[states == VERBATIM].astype("<f8").tobytes(),
    ]


def _channel(body: memoryview, samples: int) -> tuple[str, Floats, memoryview]:
    """The first channel's name and values, and the bytes after it."""
    decimals, width, length = CHANNEL.unpack_from(body)
    at = CHANNEL.size + length
    name = bytes(body[CHANNEL.size : at]).decode()
    states = np.frombuffer(body, np.uint8, samples, at)
    counted, verbatim = states == COUNTED, states == VERBATIM
    count = int(np.count_nonzero(counted))
    planes = np.frombuffer(body, np.uint8, width * count, at + samples)
    at += samples + planes.nbytes
    whole = np.zeros((count, 8), np.uint8)
    whole[:, :width] = planes.reshape(width, count).T
    zigzag = whole.view("<i8")[:, 0]
    others = np.frombuffer(body, "<f8", int(np.count_nonzero(verbatim)), at)
    values = np.full(samples, np.nan)
    values[counted] = np.cumsum((zigzag >> 1) ^ -(zigzag & 1)) / 10.0**decimals
    values[verbatim] = others
    return name, values, body[at + others.nbytes :]
