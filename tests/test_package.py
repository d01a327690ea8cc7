"""What is public."""

import argparse
import ast
import importlib
import inspect
import os
import re
import subprocess
import sys
from pathlib import Path
from typing import get_origin

import pytest

from support.imports import imports_in

ROOT = Path(__file__).parents[1]
PINNED = ROOT / "tests" / "data" / "public_api.txt"
PACKAGES = ["algebra", "scene", "camera", "animation", "gltf", "render", "app", "nd", "batch", "model", "ik"]
PUBLIC_MODULES = ["rotorkit", *(f"rotorkit.{name}" for name in [*PACKAGES, "app.colors"])]


def public_objects():
    """(name, object) for every public name, and for every public member of a class, each once."""
    seen = set()
    for module_name in PUBLIC_MODULES:
        module = importlib.import_module(module_name)
        for name in module.__all__:
            value = getattr(module, name)
            yield f"{module_name}.{name}", value
            if inspect.isclass(value) and value not in seen:
                seen.add(value)
                ours = [base for base in value.__mro__ if base.__module__.startswith("rotorkit")]
                members = {
                    member for base in ours for member in [*vars(base), *inspect.get_annotations(base)]
                }
                for member in sorted(members):
                    if not member.startswith("_"):
                        yield f"{module_name}.{name}.{member}", getattr(value, member, None)


def signature_of(value):
    if get_origin(value) or (inspect.isclass(value) and issubclass(value, argparse.ArgumentParser)):
        return ""  # Python's own, which differs between its versions
    try:
        parameters = inspect.signature(value).parameters.values()
    except (TypeError, ValueError):
        return ""
    bare = inspect.Signature([parameter.replace(annotation=parameter.empty) for parameter in parameters])
    return re.sub(r"mappingproxy\(.*?\)", "{...}", str(bare)).replace("(self, /", "(self")


def describe_api():
    return [name + signature_of(value) for name, value in public_objects()]


def test_public_names_and_signatures_are_pinned():
    # A released line may gain optional arguments at its end, but must otherwise stay.
    # To take in additions: python tests/test_package.py
    assert describe_api() == PINNED.read_text(encoding="utf-8").splitlines()


def test_help_has_something_to_show_for_every_name():
    def needs_text(value):
        is_alias = get_origin(value) is not None
        return (
            (callable(value) and not is_alias)
            or isinstance(value, property)
            or inspect.isgetsetdescriptor(value)
        )

    assert [name for name, value in public_objects() if needs_text(value) and not inspect.getdoc(value)] == []


def test_every_other_module_is_private():
    library = ROOT / "engine"
    modules = {
        ".".join(path.relative_to(library).with_suffix("").parts)
        for path in library.rglob("[!_]*")
        if path.suffix in (".py", ".pyx")
    }
    assert modules <= set(PUBLIC_MODULES)


@pytest.mark.parametrize("folder", ["demos", "examples"])
def test_demos_and_examples_use_the_public_api_only(folder):
    public = {name for name, _ in public_objects()} | set(PUBLIC_MODULES)
    for path in (ROOT / folder).rglob("*.py"):
        package = ".".join(["rotorkit_demos", *path.relative_to(ROOT / folder).parts[:-1]])
        assert {name for name in imports_in(path, package) if name.split(".")[0] == "rotorkit"} <= public, (
            path
        )


def test_importing_rotorkit_loads_only_numpy():
    code = (
        "import sys; before = set(sys.modules); import rotorkit; "
        "print({name.split('.')[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)"
    )
    environment = {name: value for name, value in os.environ.items() if name != "DISPLAY"}
    loaded = ast.literal_eval(
        subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    )
    assert {name for name in loaded if "cython" not in name} == {"numpy", "rotorkit"}


if __name__ == "__main__":
    PINNED.write_text("\n".join(describe_api()) + "\n", encoding="utf-8")
