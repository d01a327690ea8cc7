"""What may import what, and what may reach into what."""

import ast
import graphlib
import re
from collections import defaultdict
from pathlib import Path

import pytest

from support.imports import imports_in

ROOT = Path(__file__).parents[1]
LIBRARY = ROOT / "engine" / "rotorkit"
# What each package stands on directly. It may also import what those stand on.
STANDS_ON = {
    "_old_formats": [],
    "_core": ["_old_formats"],
    "batch": ["_core"],
    "algebra": ["batch"],
    "nd": ["algebra"],
    "scene": ["algebra"],
    "camera": ["scene"],
    "animation": ["scene"],
    "ik": ["scene"],
    "model": ["camera", "animation"],
    "gltf": ["model"],
    "render": ["model"],
    "app": ["gltf", "render"],
}


def below(package):
    return {each for direct in STANDS_ON[package] for each in {direct} | below(direct)}


def source_files(folder):
    return [path for path in folder.rglob("*") if path.suffix in (".py", ".pyx", ".pxd", ".pxi")]


def package_of(path, folder, top):
    return ".".join([top, *path.relative_to(folder).parts[:-1]])


def test_every_package_has_its_place():
    assert {path.parent.name for path in LIBRARY.glob("*/__init__.py")} == STANDS_ON.keys()


@pytest.mark.parametrize("package", STANDS_ON)
def test_imports_run_one_way(package):
    files = source_files(LIBRARY / package)
    names = {name for path in files for name in imports_in(path, package_of(path, LIBRARY, "rotorkit"))}
    ours = {name.split(".")[1] for name in names if name.startswith("rotorkit.")}
    assert package in ours
    assert ours - {package} <= below(package)
    assert not any(name.startswith("rotorkit_demos") for name in names)
    if package not in ("render", "app"):
        assert not any(name.startswith(("moderngl", "pyglet")) for name in names)


def circle_in(folder, top):
    """Modules that import each other in a circle, be it inside a function or only for types; or None."""
    needs = defaultdict(set)
    for path in source_files(folder):
        package = package_of(path, folder, top)
        module = package if path.stem == "__init__" else f"{package}.{path.stem}"
        needs[module].update(imports_in(path, package))
        included = re.findall(r'^include "(\w+)\.pxi"', path.read_text(encoding="utf-8"), re.MULTILINE)
        needs[module].update(f"{package}.{stem}" for stem in included)
    graph = {
        module: {name if name in needs else name.rpartition(".")[0] for name in names} - {module}
        for module, names in needs.items()
    }
    try:
        graphlib.TopologicalSorter(graph).prepare()
    except graphlib.CycleError as error:
        return error.args[1]
    return None


@pytest.mark.parametrize(
    ("folder", "top"),
    [("engine/rotorkit", "rotorkit"), ("demos", "rotorkit_demos"), ("benchmarks", "benchmarks")],
)
def test_no_files_import_each_other_in_a_circle(folder, top):
    assert circle_in(ROOT / folder, top) is None


def test_a_circle_is_found_through_a_function_and_an_include(tmp_path):
    (tmp_path / "a.py").write_text("def f():\n    from .b import g\n")
    (tmp_path / "b.pyx").write_text('include "c.pxi"\n')
    (tmp_path / "c.pxi").write_text("from . import a\n")
    assert set(circle_in(tmp_path, "top")) == {"top.a", "top.b", "top.c"}


def foreign_members(folder):
    """The underscored members that a package reads from other objects, and that none of its classes has."""
    used, owned = set(), {"_replace", "_asdict", "_fields"}  # A named tuple's public methods.
    for path in folder.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Attribute):
                is_own = isinstance(node.value, ast.Name) and node.value.id in ("self", "cls")
                is_inherited = ast.unparse(node.value) == "super()"
                (owned if is_own or is_inherited else used).add(node.attr)
            elif isinstance(node, ast.FunctionDef):
                owned.add(node.name)
            elif isinstance(node, ast.AnnAssign):
                owned.add(ast.unparse(node.target))
    return {name for name in used - owned if re.match("_[^_]", name)}


@pytest.mark.parametrize(
    "folder", [*(LIBRARY / name for name in STANDS_ON), ROOT / "demos"], ids=lambda f: f.name
)
def test_no_package_uses_the_underscored_members_of_another(folder):
    assert foreign_members(folder) == set()


def test_a_foreign_member_is_found(tmp_path):
    (tmp_path / "a.py").write_text("def f(self, skin, other):\n    self._mine = skin._root + other._mine\n")
    assert foreign_members(tmp_path) == {"_root"}
