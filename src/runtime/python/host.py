"""Runs a user's scheme for supervisor.py: python host.py SCHEME.py NOTES_FOLDER

Requests come on stdin and replies go to stdout. At the end of stdin, or on an interrupt, Python ends as it does after
a script. It needs Python 3.8 and NumPy alone, and starts no thread where a scheme could fork.
"""

import sys

STARTUP_MODULES = set(sys.modules)

import contextlib
import gc
import io
import os
import signal
import threading
import time
import traceback

HERE = os.path.dirname(os.path.abspath(__file__))
sys.path.insert(0, HERE)
users_setting, sys.dont_write_bytecode = sys.dont_write_bytecode, True

from wsp_answers import answer
from wsp_files import FilesRead
from wsp_loader import SchemeFile
from wsp_messages import Refusal, messages_in, write_message
from wsp_watch import INTERRUPT_FILE, watch_host

sys.dont_write_bytecode = users_setting
sys.path[:] = [path for path in sys.path if os.path.realpath(path) != os.path.realpath(HERE)]

INTERRUPT_POLL_SECONDS = 0.05


class Channel:
    """The messages keep the two streams to themselves. What compiled code prints goes to stderr."""

    def __init__(self):
        self.incoming = open(os.dup(0), "rb", buffering=0)
        self.outgoing = open(os.dup(1), "wb", buffering=0)
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self.sending = threading.RLock()
        self.is_open = True
        if hasattr(os, "register_at_fork"):
            os.register_at_fork(after_in_child=self.close)

    def send(self, header, contents=()):
        with self.sending:
            write_message(self.outgoing, header, contents)

    def close(self):
        """From now on what is printed goes to stderr."""
        self.is_open = False


class Printer(io.RawIOBase):
    """Sends what is printed as messages, so that it arrives before the reply that follows it."""

    def __init__(self, channel):
        self.channel = channel
        self.stderr = open(2, "wb", buffering=0, closefd=False)

    def writable(self):
        return True

    def fileno(self):
        return 2

    def write(self, content):
        if not self.channel.is_open:
            return self.stderr.write(content)
        self.channel.send({"kind": "print", "text": bytes(content).decode("utf-8", "replace")})
        return len(content)


def interrupt_on_file(path):
    """Stands in for SIGINT on Windows."""
    while True:
        time.sleep(INTERRUPT_POLL_SECONDS)
        try:
            os.remove(path)
        except OSError:
            continue
        signal.raise_signal(signal.SIGINT)


def prepare_hasty_exit():
    """After an interrupt Python would wait for the tasks in its executors, and be killed with its files unwritten."""
    for each in gc.get_objects():
        if type(each) in (io.TextIOWrapper, io.BufferedWriter, io.BufferedRandom):
            with contextlib.suppress(OSError, ValueError):
                each.flush()
    process = sys.modules.get("multiprocessing.process")
    for child in process.active_children() if process else ():
        if not child.daemon:  # A Pool ends its own workers, and hangs if they are gone.
            child.terminate()


def describe(error):
    if isinstance(error, Refusal):
        return str(error)
    if isinstance(error, ModuleNotFoundError) and error.name == "numpy":
        return f"{sys.executable} has no NumPy. Activate your environment, or set WSP_PYTHON."
    frames = error.__traceback__
    while frames and os.path.dirname(os.path.abspath(frames.tb_frame.f_code.co_filename)) == HERE:
        frames = frames.tb_next
    return "Python raised an error.\n" + "".join(traceback.format_exception(type(error), error, frames)).rstrip()


class Host:
    def __init__(self, scheme_path, notes_folder):
        self.scheme_path = scheme_path
        self.channel = Channel()
        self.files = FilesRead(notes_folder)
        self.scheme = self.np = None
        watch_host(notes_folder)

    def load(self):
        file = SchemeFile(self.scheme_path)
        for folder in file.own_folders():
            self.files.add_own_folder(folder)
        scheme = file.run(set(sys.modules) - STARTUP_MODULES)
        if not callable(getattr(scheme, "allocate", None)):
            raise Refusal("it defines no function allocate(batch).")
        import numpy

        self.scheme, self.np = scheme, numpy

    def reply_to(self, header, contents):
        if self.scheme is None:
            self.load()
        if header["kind"] == "allocate":
            return answer(self.np, self.scheme.allocate, header, contents)
        name = getattr(self.scheme, "SCHEME_NAME", None)
        return {"name": name if isinstance(name, str) else None}, []

    def serve(self):
        for header, contents in messages_in(self.channel.incoming):
            try:
                reply, arrays = self.reply_to(header, contents)
            except (Exception, SystemExit) as error:
                if not self.channel.is_open:  # The end of a child that the scheme has forked.
                    raise
                reply, arrays = {"failure": describe(error)}, []
            if not self.channel.is_open:
                return
            self.channel.send({"kind": "reply", "files": self.files.take_new(), **reply}, arrays)


if __name__ == "__main__":
    scheme_path, notes_folder = sys.argv[1:]
    signal.signal(signal.SIGINT, signal.default_int_handler)
    if sys.platform == "win32":
        interrupt_path = os.path.join(notes_folder, INTERRUPT_FILE)
        threading.Thread(target=interrupt_on_file, args=(interrupt_path,), daemon=True).start()
    host = Host(scheme_path, notes_folder)
    sys.stdout, sys.stderr = (
        io.TextIOWrapper(Printer(host.channel), "utf-8", "replace", write_through=True) for _ in range(2)
    )
    try:
        host.serve()
    except KeyboardInterrupt:
        host.channel.close()
        prepare_hasty_exit()
        sys.exit(130)
    finally:
        host.channel.close()
        host.scheme = None  # Python then closes the scheme's files and pools while the libraries still work.
