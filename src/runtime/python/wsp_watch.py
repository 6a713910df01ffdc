"""What holds in the host and in every Python that a scheme starts: fresh code, noted files, and the same modules.

The host tells the others through the environment. This module imports little, as it runs before the user's code.
"""

import importlib.machinery
import importlib.util
import os
import sys

HERE = os.path.dirname(os.path.abspath(__file__))
NOTES_VARIABLE = "WSP_PYTHON_NOTES"
MODULES_VARIABLE = "WSP_PYTHON_MODULES"
# In the folder of notes:
OPENED_FILE = "opened"
WORKER_FAILURE_FILE = "worker-failure"
INTERRUPT_FILE = "interrupt"

STANDARD_FOLDERS = (os.path.dirname(os.__file__), os.path.join(sys.base_exec_prefix, "DLLs"), HERE)


def is_inside(path, folder):
    return os.path.normcase(os.path.join(path, "")).startswith(os.path.normcase(os.path.join(folder, "")))


def is_library(path):
    is_installed = not {"site-packages", "dist-packages"}.isdisjoint(path.split(os.sep))
    return is_installed or any(is_inside(path, folder) for folder in STANDARD_FOLDERS)


def find_in_libraries(name):
    return importlib.machinery.PathFinder.find_spec(name, [path for path in sys.path if is_library(str(path))])


def file_stamp(path):
    status = os.stat(path)
    return f"{status.st_mtime_ns},{status.st_ctime_ns},{status.st_size}"


def is_users_bytecode(path):
    try:
        return not is_library(os.path.abspath(importlib.util.source_from_cache(path)))
    except ValueError:  # No cache, but a module that has no source.
        return False


class FileWatch:
    """An audit hook that notes each of the user's files that is opened, as "read|written STAMP PATH"."""

    def __init__(self, notes_folder):
        self.notes_folder = notes_folder
        self.noted = set()

    def on_event(self, event, arguments):
        if event != "open" and event != "import":
            return
        is_cache = False
        try:
            if event == "import":
                if arguments[1]:  # A compiled module, which Python does not open itself.
                    self.note("read", arguments[1])
            elif not isinstance(arguments[0], int):
                path = os.fsdecode(arguments[0])
                if arguments[2] & (os.O_WRONLY | os.O_RDWR):
                    self.note("written", path)
                elif path.endswith(".pyc") and is_users_bytecode(path):
                    is_cache = sys._getframe(2).f_code.co_name == "get_code"
                else:
                    self.note("read", path)
        except Exception:  # An error of the hook would become an error of the user's open().
            pass
        if is_cache:
            # Python trusts a cache by its source's size and time in whole seconds. Without one it compiles the source.
            raise FileNotFoundError(path)

    def note(self, use, path):
        path = os.path.abspath(path)
        if (use, path) in self.noted or is_library(path) or is_inside(path, self.notes_folder):
            return
        stamp = file_stamp(path) if use == "read" else "-"
        self.noted.add((use, path))
        with open(os.path.join(self.notes_folder, OPENED_FILE), "ab", buffering=0) as notes:
            notes.write(os.fsencode(f"{use} {stamp} {path}\0"))


class ModulePlaces:
    """Finds the modules that sys.path would miss or mistake. A place is a file, a folder, or "" for the libraries."""

    def __init__(self, places):
        self.places = places

    def find_spec(self, name, path=None, target=None):
        place = self.places.get(name)
        if place is None:
            return None
        if not place:
            return find_in_libraries(name)
        if os.path.isfile(place):
            return importlib.util.spec_from_file_location(name, place)
        namespace = importlib.machinery.ModuleSpec(name, None, is_package=True)
        namespace.submodule_search_locations.append(place)
        return namespace


def place_modules(places):
    os.environ[MODULES_VARIABLE] = "\n".join(f"{name}/{place}" for name, place in places.items())
    sys.meta_path.insert(0, ModulePlaces(places))


def is_from_main_import(frames):
    """Whether a traceback passes through the step in which multiprocessing runs the main module again."""
    while frames and not frames.tb_frame.f_code.co_name.startswith("_fixup_main_from_"):
        frames = frames.tb_next
    return frames is not None


def note_failed_start(notes_folder):
    """Lets the supervisor know if this process is a worker that fails while it imports the scheme."""
    earlier_hook = sys.excepthook

    def on_exception(kind, error, frames):
        earlier_hook(kind, error, frames)
        if kind is not KeyboardInterrupt and is_from_main_import(frames):
            cause = (
                "a worker process imports the file, and so would start workers itself. Start the pool inside allocate"
                if "bootstrapping phase" in str(error)
                else f"a worker process could not import the file ({kind.__name__}: {error})"
            )
            with open(os.path.join(notes_folder, WORKER_FAILURE_FILE), "w", encoding="utf-8") as failure:
                failure.write(cause)

    sys.excepthook = on_exception


def watch_host(notes_folder):
    os.environ[NOTES_VARIABLE] = notes_folder
    # Each Python then runs our sitecustomize.py.
    os.environ["PYTHONPATH"] = os.pathsep.join(filter(None, [HERE, os.environ.get("PYTHONPATH")]))
    sys.addaudithook(FileWatch(notes_folder).on_event)


def watch_descendant():
    notes_folder = os.environ[NOTES_VARIABLE]
    sys.addaudithook(FileWatch(notes_folder).on_event)
    place_modules(dict(line.split("/", 1) for line in os.environ.get(MODULES_VARIABLE, "").splitlines()))
    note_failed_start(notes_folder)
