"""Runs a scheme's file as Python runs a script, or as `python -m` runs a module if the file uses its package."""

import ast
import contextlib
import importlib.util
import os
import sys
import types

from wsp_watch import find_in_libraries, place_modules


class NameInSource(ast.NodeTransformer):
    """Makes `__name__` read as the module's name, so that `if __name__ == "__main__"` is false.

    The module is `__main__` all the same, and so are its classes and functions. Pickle and multiprocessing find them
    there, and joblib sends its workers the current values of the globals only for that module.
    """

    def __init__(self, name):
        self.name = name

    def visit_Name(self, node):
        is_read = node.id == "__name__" and isinstance(node.ctx, ast.Load)
        return ast.copy_location(ast.Constant(self.name), node) if is_read else node


def imports_in(tree):
    """The top-level names that are imported, and the most dots of a relative import."""
    names, level = set(), 0
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            names.update(alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            level = max(level, node.level)
            if not node.level:
                names.add(node.module)
    return {name.partition(".")[0] for name in names}, level


def init_file(folder):
    return os.path.join(folder, "__init__.py")


def has_module(folder, name):
    return os.path.isfile(os.path.join(folder, f"{name}.py")) or os.path.isfile(init_file(os.path.join(folder, name)))


def is_library_name(name):
    """Python's package `test` is for Python's own tests, and is a common name for a user's file or folder."""
    spec = find_in_libraries(name)
    return name in sys.builtin_module_names or (name != "test" and spec is not None and spec.origin is not None)


def package_folders(folder, level):
    """From the outermost inwards. A folder is a package if it has an __init__.py, or a relative import reaches it."""
    folders = []
    while folder != os.path.dirname(folder) and (len(folders) < level or os.path.isfile(init_file(folder))):
        folders.insert(0, folder)
        folder = os.path.dirname(folder)
    return folders


def as_module_name(text):
    return text.replace(".", "_")


class SchemeFile:
    def __init__(self, path):
        self.path = path
        with open(path, "rb") as source:
            self.tree = compile(source.read(), path, "exec", ast.PyCF_ONLY_AST)
        self.imported_names, level = imports_in(self.tree)
        # As under `python scheme.py`, the modules are beside the file that a link leads to.
        self.folder, file_name = os.path.split(os.path.realpath(path))
        self.stem = os.path.splitext(file_name)[0]
        self.has_relative_import = level > 0
        self.package_folders = package_folders(self.folder, level)
        self.package_names = [as_module_name(os.path.basename(folder)) for folder in self.package_folders]
        if self.package_names and not self.is_free(self.package_names[0]):
            self.package_names[0] = f"_{self.package_names[0]}_package"
        self.package = ".".join(self.package_names)
        self.uses_package = bool(self.package) and (level > 0 or self.package_names[0] in self.imported_names)
        self.name_in_package = self.package + ("" if self.stem == "__init__" else f".{as_module_name(self.stem)}")

    def is_free(self, name):
        """Whether the outermost package can have its folder's name, with no other module losing it."""
        if has_module(self.folder, name) and not (name == self.stem and self.has_relative_import):
            return False
        spec = importlib.util.find_spec(name) if name not in ("test", "__main__") else None
        return spec is None or self.package_folders[0] in map(os.path.realpath, spec.submodule_search_locations or ())

    def own_folders(self):
        """Spelled as the scheme's path is, where that leads to the same folder."""
        given = os.path.dirname(self.path)
        folders = [given, self.folder]
        for folder in reversed(self.package_folders):
            folders.append(given if os.path.realpath(given) == folder else folder)
            given = os.path.dirname(given)
        return folders

    def package_places(self):
        places = {}
        for depth, folder in enumerate(self.package_folders, 1):
            has_init = os.path.isfile(init_file(folder))
            places[".".join(self.package_names[:depth])] = init_file(folder) if has_init else folder
        return {self.name_in_package: self.path, **places} if self.package else {}

    def arrange_imports(self, host_modules):
        """Returns the modules that are not where sys.path would find them."""
        siblings = [name[:-3] for name in os.listdir(self.folder) if name.endswith(".py")]
        shadowing = set(filter(is_library_name, siblings))
        # The scheme takes no library's name, and neither do the modules of a package.
        hidden = shadowing if self.has_relative_import else shadowing & {self.stem}
        if shadowing - hidden:
            # NumPy must get Python's own modules, and the scheme its siblings. Otherwise NumPy waits for the scheme's
            # import, which may come after a setting such as OMP_NUM_THREADS.
            with contextlib.suppress(Exception):
                importlib.import_module("numpy")
            for name in (shadowing - hidden) & self.imported_names & host_modules:
                del sys.modules[name]
        given = os.path.dirname(self.path)
        sys.path[:0] = [self.folder] if os.path.realpath(given) == self.folder else [self.folder, given]
        if self.uses_package:
            sys.path.append(os.path.dirname(self.package_folders[0]))
        places = {**dict.fromkeys(hidden, ""), **self.package_places()}
        place_modules(places)
        return places

    def import_package(self, module):
        """Returns the scheme's module if the package has imported it, so that its code runs once."""
        module.__package__ = self.package
        try:
            importlib.import_module(self.package)
        except ImportError:
            return None  # The scheme's own import fails in the same way, and the scheme may have another to try.
        module.__spec__ = importlib.util.spec_from_file_location(self.name_in_package, self.path)
        return sys.modules.get(self.name_in_package)

    def run(self, host_modules):
        """Returns the scheme's module. `host_modules` are the names that a script would find not yet imported."""
        os.chdir(os.path.dirname(self.path))
        sys.argv = [self.path]
        places = self.arrange_imports(host_modules)
        script = types.ModuleType("__main__")
        script.__file__ = self.path
        sys.modules["__main__"] = sys.modules["__mp_main__"] = script
        imported = self.import_package(script) if self.uses_package else None
        module = imported or script
        if self.stem == "__init__" and imported:
            # A worker cannot run a package as its main module, and imports it when a task names it.
            vars(script).update(vars(imported), __name__="__main__", __spec__=None, __file__=None)
        else:
            sys.modules["__main__"] = sys.modules["__mp_main__"] = module

        # A pickle names the module as the program that wrote it did.
        plain_name = f"_{self.stem}_scheme" if self.stem in places or self.stem in sys.modules else self.stem
        sys.modules[plain_name] = module
        if module is script:
            if script.__spec__:
                sys.modules[self.name_in_package] = script
                setattr(sys.modules[self.package], as_module_name(self.stem), script)
            name = self.name_in_package if script.__spec__ else plain_name
            exec(compile(NameInSource(name).visit(self.tree), self.path, "exec"), script.__dict__)
        return module
