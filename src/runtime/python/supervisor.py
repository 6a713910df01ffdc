"""Starts host.py for wsp-lab, passes the messages on, and sees the host to its end: python supervisor.py SCHEME.py

The end of stdin means that wsp-lab is done or dead. A thread of the host could miss that, since compiled code may
hold the interpreter, and could not end what the host leaves behind.
"""

import codecs
import contextlib
import os
import queue
import shutil
import signal
import subprocess
import sys
import tempfile
import threading

HERE = os.path.dirname(os.path.abspath(__file__))
HOST_COMMAND = [sys.executable, *subprocess._args_from_interpreter_flags(), os.path.join(HERE, "host.py")]
sys.path.insert(0, HERE)
sys.dont_write_bytecode = True

from wsp_messages import messages_in, write_message
from wsp_process_tree import ProcessTree
from wsp_watch import INTERRUPT_FILE, WORKER_FAILURE_FILE

# The host has this long for its threads, its children and its exit handlers,
EXIT_SECONDS = 10
# and this long after each interrupt.
INTERRUPT_SECONDS = 2
POLL_SECONDS = 0.25
# A process that cannot be ended may hold the host's pipes open.
LAST_OUTPUT_SECONDS = 0.5


def start_thread(target):
    thread = threading.Thread(target=target, daemon=True)
    thread.start()
    return thread


class Client:
    """The way to wsp-lab. Once wsp-lab is dead, what the scheme prints goes to descriptor 3, which was its stderr."""

    def __init__(self):
        self.last_stderr = None
        if os.name == "posix":
            with contextlib.suppress(OSError):
                self.last_stderr = open(3, "wb", buffering=0)
        self.incoming = open(0, "rb", buffering=0, closefd=False)
        self.outgoing = open(1, "wb", buffering=0, closefd=False)
        self.sending = threading.Lock()

    def send(self, header, contents=()):
        with self.sending:
            try:
                write_message(self.outgoing, header, contents)
            except OSError:
                if header["kind"] == "print" and self.last_stderr:
                    with contextlib.suppress(OSError):
                        self.last_stderr.write(header["text"].encode("utf-8", "replace"))

    def print(self, text):
        self.send({"kind": "print", "text": text})


class Supervisor:
    def __init__(self, client, scheme_path, notes_folder):
        self.client, self.scheme_path = client, scheme_path
        self.failure_path = os.path.join(notes_folder, WORKER_FAILURE_FILE)
        self.tree = ProcessTree([*HOST_COMMAND, scheme_path, notes_folder], os.path.join(notes_folder, INTERRUPT_FILE))
        self.requests = queue.SimpleQueue()
        self.request_count = self.reply_count = 0
        self.must_end, self.host_ended = threading.Event(), threading.Event()

    def read_requests(self):
        """Never waits for the host, so that it sees the end of stdin at once."""
        try:
            for request in messages_in(self.client.incoming):
                self.requests.put(request)
        finally:
            self.must_end.set()

    def pass_requests(self):
        with contextlib.suppress(OSError), self.tree.child.stdin as stream:
            for request in iter(self.requests.get, None):
                if not self.must_end.is_set():
                    self.request_count += 1
                    write_message(stream, *request)

    def pass_replies(self):
        with contextlib.suppress(ValueError):  # An interrupt may cut a message short.
            for header, contents in messages_in(self.tree.child.stdout):
                self.reply_count += header["kind"] == "reply"
                self.client.send(header, contents)

    def pass_stderr(self):
        chunks = iter(lambda: self.tree.child.stderr.read(2**16), b"")
        for text in codecs.iterdecode(chunks, "utf-8", "replace"):
            self.client.print(text)

    def wait_for_host(self):
        self.tree.wait()
        self.host_ended.set()
        self.must_end.set()

    def wait_for_end(self):
        """Returns why a worker failed to start, if one did. A pool would start others for ever."""
        while not self.must_end.wait(POLL_SECONDS):
            with contextlib.suppress(FileNotFoundError), open(self.failure_path, encoding="utf-8") as failure:
                cause = failure.read()
                if cause:
                    self.must_end.set()
                    return cause
        return None

    def end_host(self):
        """As a user would: waits for an idle host, presses Ctrl-C for a busy one, does so again, and then kills."""
        is_busy = self.reply_count < self.request_count
        if is_busy:
            self.tree.interrupt()
        self.requests.put(None)
        if self.host_ended.wait(INTERRUPT_SECONDS if is_busy else EXIT_SECONDS):
            return
        if not is_busy:
            self.client.print(
                f"{self.scheme_path} has not ended {EXIT_SECONDS} s after its last answer, and is interrupted. "
                "A thread, a child process or an exit handler is still at work.\n"
            )
        self.tree.interrupt()
        if not self.host_ended.wait(INTERRUPT_SECONDS):
            self.tree.kill()
            self.host_ended.wait()

    def run(self):
        for signal_number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(signal_number, lambda *_: start_thread(self.must_end.set))
        self.client.send({"kind": "started"})
        for target in (self.read_requests, self.pass_requests, self.wait_for_host):
            start_thread(target)
        outputs = [start_thread(self.pass_replies), start_thread(self.pass_stderr)]
        worker_failure = self.wait_for_end()
        if not self.host_ended.is_set():
            self.end_host()
        self.tree.end_leftovers()
        for thread in outputs:
            thread.join(LAST_OUTPUT_SECONDS)
        self.client.send({"kind": "ended", "cause": worker_failure or describe_exit(self.tree.child.returncode)})


def describe_exit(code):
    names = {-each: each.name for each in signal.Signals}
    return f"{sys.executable} ended with " + (f"the signal {names[code]}" if code in names else f"the exit code {code}")


def main():
    if sys.version_info < (3, 8):
        sys.exit("A scheme needs Python 3.8 or later, and this is Python %d.%d." % sys.version_info[:2])
    client = Client()
    notes_folder = tempfile.mkdtemp(prefix="wsp-python-")
    try:
        Supervisor(client, sys.argv[1], notes_folder).run()
    finally:
        shutil.rmtree(notes_folder, ignore_errors=True)
    os._exit(0)  # Threads are still reading.


if __name__ == "__main__":
    main()
