"""A message is the length of its JSON header in four bytes, that header, and the bytes of the arrays that it lists."""

import json
import struct


def write_message(stream, header, contents=()):
    text = json.dumps(header).encode()
    rest = memoryview(b"".join([struct.pack("<I", len(text)), text, *contents]))
    while rest:
        rest = rest[stream.write(rest) :]


def read_exactly(stream, size):
    content = bytearray(size)
    rest = memoryview(content)
    while rest:
        count = stream.readinto(rest)
        if not count:
            raise EOFError
        rest = rest[count:]
    return content


def messages_in(stream):
    """Yields each header with the bytes of its arrays, until the stream ends."""
    try:
        while True:
            (length,) = struct.unpack("<I", read_exactly(stream, 4))
            header = json.loads(read_exactly(stream, length))
            yield header, [read_exactly(stream, array["bytes"]) for array in header.get("arrays", ())]
    except (EOFError, ConnectionError):
        return


class Refusal(Exception):
    """A mistake for which a traceback would say nothing."""
