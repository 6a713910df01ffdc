"""The user's files that a scheme and its workers have read, from the notes of wsp_watch."""

import os

from wsp_watch import OPENED_FILE, file_stamp, is_inside

# What these hold changes all the time.
SYSTEM_FOLDERS = ("/proc/", "/sys/", "/dev/")


class FilesRead:
    def __init__(self, notes_folder):
        self.notes = open(os.path.join(notes_folder, OPENED_FILE), "a+b", buffering=0)
        self.unread = b""
        self.settled = set()
        self.own_folders = []

    def add_own_folder(self, folder):
        """Its files enter a report's record with this spelling of their path, through whichever link they are read."""
        self.own_folders += [(folder, folder), (os.path.realpath(folder), folder)]

    def own_path(self, path):
        for folder, spelling in self.own_folders:
            if is_inside(path, folder):
                return os.path.join(spelling, os.path.relpath(path, folder))
        return None

    def take_new(self):
        """The files that were read since the last call. What the scheme wrote itself is no input."""
        *lines, self.unread = (self.unread + self.notes.read()).split(b"\0")
        notes = [note for note in (os.fsdecode(line).split(" ", 2) for line in lines) if len(note) == 3]
        self.settled.update(self.own_path(path) or path for use, _, path in notes if use == "written")
        files = []
        for _, stamp, path in notes:
            own_path = self.own_path(path)
            path = own_path or path
            if path not in self.settled and not path.startswith(SYSTEM_FOLDERS) and os.path.isfile(path):
                self.settled.add(path)
                files.append({"path": path, "isOwn": bool(own_path), "hasChanged": file_stamp(path) != stamp})
        return files
