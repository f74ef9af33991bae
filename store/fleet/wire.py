"""A record as it travels, and as the server keeps it: compressed JSON, with the samples apart."""

import json
import zlib
from hashlib import sha256
from typing import NamedTuple

from ...i18n import Failure, InputError, msg
from ..schema import FORMAT
from ..sealed import chain
from ..sealed.taking import Parcel, Unsound

MOST_BYTES = 2**29  # of one record, unpacked: a schedule of some five million piles
LENGTH_BYTES = 4
GARBLED = (zlib.error, ValueError, TypeError, LookupError, AttributeError, RecursionError)


class Packed(NamedTuple):
    hash: bytes
    kind: str  # a record's, or "join" for the heads behind a seal that no one record stands for
    pile: str | None
    far: bool  # it may bear on any pile
    body: bytes | None  # None if the server has it, and lacks only the samples
    samples: bytes | None
    format: int = FORMAT

    @property
    def size(self) -> int:
        return len(self.body or b"") + len(self.samples or b"")


def pack(parcel: Parcel) -> Packed:
    record, blocks = parcel.record, parcel.blocks
    text = json.dumps(
        [*chain.fields(record), chain.thinned(parcel.contents)], separators=(",", ":")
    )
    samples = b"".join(len(block).to_bytes(LENGTH_BYTES) + block for block in blocks)
    far = record.kind == "revision" or parcel.entry_kind in ("load-test", "replacement")
    body = zlib.compress(text.encode())
    return Packed(bytes.fromhex(record.hash), record.kind, record.pile, far, body, samples or None)


def pack_join(heads: str) -> Packed:
    body = bytes.fromhex(heads)
    return Packed(sha256(body).digest(), "join", None, False, body, None)


def unpack(packed: Packed) -> Parcel | str:
    """A verified record, or a join's heads."""
    if packed.format > FORMAT:
        raise InputError(msg("The server holds records from a newer pilelog. Update pilelog."))
    body, name = packed.body or b"", packed.hash.hex()
    if packed.kind == "join" and sha256(body).digest() == packed.hash:
        return body.hex(" ", len(packed.hash))
    try:
        *fields, contents = json.loads(zlib.decompressobj().decompress(body, MOST_BYTES))
        if packed.samples:
            contents["blocks"]["data"] = _blocks(packed.samples)
        return Parcel(chain.Record(0, name, *fields), contents)
    except (Failure, *GARBLED):
        raise Unsound(name, packed.pile) from None


def _blocks(samples: bytes) -> list[bytes]:
    blocks, end = [], 0
    while end < len(samples):
        start = end + LENGTH_BYTES
        end = start + int.from_bytes(samples[end:start])
        blocks.append(samples[start:end])
    return blocks
