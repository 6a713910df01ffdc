"""Runs a user's scheme for wsp-lab: python host.py SCHEME.py

Requests come on stdin and replies go to stdout. A message is the length of its JSON header in four bytes, that
header, and the bytes of the arrays that the header lists. It needs Python 3.8 and NumPy alone.
"""

import io
import json
import os
import queue
import signal
import struct
import sys
import threading
import traceback
import types

SCHEME_PATH = os.path.abspath(sys.argv[1])
FOLDER = os.path.dirname(SCHEME_PATH)

# The messages keep the two streams to themselves. What compiled code prints goes to stderr.
incoming = os.fdopen(os.dup(0), "rb", buffering=0)
outgoing = os.fdopen(os.dup(1), "wb", buffering=0)
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
sending = threading.Lock()


def send(header, arrays=()):
    text = json.dumps(header).encode()
    rest = memoryview(b"".join([struct.pack("<I", len(text)), text, *arrays]))
    with sending:
        while rest:
            rest = rest[outgoing.write(rest) :]


def read_exactly(size):
    content = bytearray(size)
    rest = memoryview(content)
    while rest:
        count = incoming.readinto(rest)
        if not count:
            os._exit(0)  # wsp-lab has ended, however that came about.
        rest = rest[count:]
    return content


def read_requests(requests):
    """Has a thread of its own, which notices the end of wsp-lab even while the scheme is working."""
    while True:
        (length,) = struct.unpack("<I", read_exactly(4))
        header = json.loads(read_exactly(length))
        requests.put((header, [read_exactly(array["bytes"]) for array in header["arrays"]]))


class Printer(io.RawIOBase):
    """Sends what is printed as messages, so that it arrives before the reply that follows it."""

    process_id = os.getpid()

    def writable(self):
        return True

    def fileno(self):
        return 2

    def write(self, content):
        if os.getpid() != self.process_id:  # A forked worker must not write into the messages.
            return os.write(2, content)
        send({"kind": "print", "text": bytes(content).decode("utf-8", "replace")})
        return len(content)


class OwnFiles:
    """The files in the scheme's folder that the scheme reads, such as its modules and its weights."""

    def __init__(self):
        self.opened, self.written, self.reported = set(), set(), set()
        self.module_count = 0
        sys.addaudithook(self.on_event)

    def on_event(self, event, arguments):
        if event == "open" and isinstance(arguments[0], (str, os.PathLike)):
            writes = arguments[2] & (os.O_WRONLY | os.O_RDWR)
            (self.written if writes else self.opened).add(os.path.abspath(arguments[0]))

    def take_new(self):
        if len(sys.modules) != self.module_count:
            self.module_count = len(sys.modules)
            paths = [getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())]
            self.opened.update(path for path in paths if isinstance(path, str))
        new = self.opened - self.written - self.reported
        self.reported |= new
        return sorted(path for path in new if self.is_own(path))

    @staticmethod
    def is_own(path):
        is_library = "site-packages" in path or "dist-packages" in path or path.startswith(os.path.dirname(os.__file__))
        in_folder = path.startswith(os.path.join(FOLDER, "")) and path != os.path.abspath(__file__)
        return in_folder and not is_library and "__pycache__" not in path and os.path.isfile(path)


class Refusal(Exception):
    """A mistake for which a traceback would say nothing."""


def load_scheme():
    os.chdir(FOLDER)
    sys.path[0], sys.argv = FOLDER, [SCHEME_PATH]
    name = os.path.splitext(os.path.basename(SCHEME_PATH))[0]
    module = types.ModuleType(name)
    module.__file__ = SCHEME_PATH
    sys.modules.setdefault(name, module)  # Pickle and dataclasses look a class's module up there.
    with open(SCHEME_PATH, "rb") as source:
        exec(compile(source.read(), SCHEME_PATH, "exec"), module.__dict__)
    if not callable(getattr(module, "allocate", None)):
        raise Refusal("it defines no function allocate(batch).")
    return module


def as_numbers(name, value):
    if hasattr(value, "detach"):  # A PyTorch tensor.
        value = value.detach().cpu().double().numpy()
    try:
        array = np.asarray(value)
    except ValueError:
        raise Refusal(f"allocate returned rows of different lengths in {name}.") from None
    if array.dtype.kind not in "fiu":
        raise Refusal(f"allocate returned {name} with the dtype {array.dtype}: it must hold real numbers.")
    return array.astype("<f8")


def answer(scheme, header, contents):
    batch = {name: np.array(text) for name, text in header["texts"].items()}
    for array, content in zip(header["arrays"], contents):
        batch[array["name"]] = np.frombuffer(content, array["dtype"]).reshape(array["shape"])
    result = scheme.allocate(batch)
    if not hasattr(result, "keys"):
        raise Refusal(f"allocate returned a {type(result).__name__}: it must return a dict of arrays.")
    arrays = {name: as_numbers(name, result[name]) for name in header["wanted"] if name in result}
    listed = [{"name": name, "shape": array.shape, "bytes": array.nbytes} for name, array in arrays.items()]
    reply = {"givenNames": [str(name) for name in result.keys()], "arrays": listed}
    return reply, [array.tobytes() for array in arrays.values()]


def describe(error):
    if isinstance(error, Refusal):
        return str(error)
    frames = error.__traceback__
    while frames and frames.tb_frame.f_globals is globals():
        frames = frames.tb_next
    return "Python raised an error.\n" + "".join(traceback.format_exception(type(error), error, frames)).rstrip()


def serve():
    global np
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    requests = queue.SimpleQueue()
    threading.Thread(target=read_requests, args=(requests,), daemon=True).start()
    sys.stdout = sys.stderr = io.TextIOWrapper(Printer(), "utf-8", "replace", write_through=True)
    own_files = OwnFiles()
    scheme = None
    while True:
        header, contents = requests.get()
        try:
            if scheme is None:
                try:
                    import numpy as np
                except ImportError:
                    raise Refusal(f"{sys.executable} has no NumPy. Activate your environment, or set WSP_PYTHON.") from None
                scheme = load_scheme()
            if header["kind"] == "load":
                name = getattr(scheme, "SCHEME_NAME", None)
                reply, arrays = {"name": name if isinstance(name, str) else None}, []
            else:
                reply, arrays = answer(scheme, header, contents)
        except (Exception, SystemExit) as error:
            reply, arrays = {"failure": describe(error)}, []
        send({"kind": "reply", "files": own_files.take_new(), **reply}, arrays)


if __name__ == "__main__":
    serve()
