"""A child process with all that it starts, on each operating system."""

import contextlib
import os
import signal
import subprocess
import sys
import time

PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "bufsize": 0}
# What the child leaves behind has this long to end by itself, and as long again after each signal.
LEFTOVER_SECONDS = 1


def wait_until(condition, seconds):
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.005)
    return True


class PosixTree:
    """The tree is a process group."""

    def __init__(self, command, interrupt_path):
        self.child = subprocess.Popen(command, start_new_session=True, **PIPES)

    def wait(self):
        return self.child.wait()

    def interrupt(self):
        self.signal_group(signal.SIGINT)

    def kill(self):
        self.signal_group(signal.SIGKILL)

    def end_leftovers(self):
        """The trackers of multiprocessing and joblib outlive SIGTERM, and then remove their temporary files."""
        for signal_number in (0, signal.SIGTERM):
            self.signal_leftovers(signal_number)
            if wait_until(lambda: not self.signal_leftovers(0), LEFTOVER_SECONDS):
                return
        wait_until(lambda: not self.signal_leftovers(signal.SIGKILL), LEFTOVER_SECONDS)

    def signal_leftovers(self, signal_number):
        """False if there are none."""
        return self.signal_group(signal_number)

    def signal_group(self, signal_number):
        try:
            os.killpg(self.child.pid, signal_number)
        except (ProcessLookupError, PermissionError):
            return False
        return True


class LinuxTree(PosixTree):
    """Adopts the tree's orphans, and so also finds those that have left the group."""

    PR_SET_CHILD_SUBREAPER = 36

    def __init__(self, command, interrupt_path):
        with contextlib.suppress(ImportError, OSError, AttributeError):  # Some builds have no ctypes.
            import ctypes

            ctypes.CDLL(None).prctl(self.PR_SET_CHILD_SUBREAPER, *map(ctypes.c_ulong, (1, 0, 0, 0)))
        super().__init__(command, interrupt_path)

    def wait(self):
        while True:
            ended = os.waitid(os.P_ALL, 0, os.WEXITED | os.WNOWAIT).si_pid
            if ended == self.child.pid:
                return self.child.wait()
            os.waitpid(ended, 0)

    def signal_leftovers(self, signal_number):
        try:
            while os.waitpid(-1, os.WNOHANG)[0]:
                pass
        except ChildProcessError:
            return self.signal_group(signal_number)
        if signal_number:
            self.signal_group(signal_number)
            for name in filter(str.isdigit, os.listdir("/proc")):
                with contextlib.suppress(OSError, ValueError), open(f"/proc/{name}/stat", "rb") as stat:
                    parent, group = map(int, stat.read().rpartition(b")")[2].split()[1:3])
                    if parent == os.getpid() and group != self.child.pid:
                        os.kill(int(name), signal_number)
        return True


class WindowsTree:
    """The tree is a job, which Windows ends with this process, however this process ends."""

    EXTENDED_LIMIT_INFORMATION = 9
    KILL_ON_JOB_CLOSE = 0x2000

    def __init__(self, command, interrupt_path):
        import ctypes
        import struct

        kernel32 = ctypes.WinDLL("kernel32")
        kernel32.CreateJobObjectW.restype = kernel32.GetCurrentProcess.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel32.CreateJobObjectW(None, None))
        # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, whose LimitFlags follow two times of 8 bytes.
        limits = ctypes.create_string_buffer(144 if sys.maxsize > 2**32 else 112)
        struct.pack_into("<I", limits, 16, self.KILL_ON_JOB_CLOSE)
        kernel32.SetInformationJobObject(job, self.EXTENDED_LIMIT_INFORMATION, limits, len(limits))
        kernel32.AssignProcessToJobObject(job, ctypes.c_void_p(kernel32.GetCurrentProcess()))
        self.child = subprocess.Popen(command, **PIPES)
        self.interrupt_path = interrupt_path

    def wait(self):
        return self.child.wait()

    def interrupt(self):
        """Ctrl-C needs a console, so the child watches for a file."""
        with contextlib.suppress(OSError):
            open(self.interrupt_path, "w").close()

    def kill(self):
        self.child.kill()

    def end_leftovers(self):
        """They end with the job."""


ProcessTree = {"linux": LinuxTree, "win32": WindowsTree}.get(sys.platform, PosixTree)
