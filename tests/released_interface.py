"""What a release promises: its public names with their arguments, and its manual's examples.

`python tests/released_interface.py` freezes those of the installed version in tests/data.
"""

import dataclasses
import inspect
import json
from importlib import import_module

from paths import DATA
from test_docs import PAGES, blocks

from geofactor.versions import release

PACKAGES = ("analytic", "meshes", "fem", "fits", "assessment", "scripts")
OPEN_MODULES = ("analytic.published", "analytic.barrier")


def parameters(function):
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def describe(value):
    if inspect.isclass(value):
        own = {k: v for k, v in inspect.getmembers(value) if k[0] != "_" or k == "__call__"}
        methods = {name: parameters(v) for name, v in own.items() if inspect.isfunction(v)}
        if dataclasses.is_dataclass(value):
            methods["__init__"] = parameters(value.__init__)
        return {"attributes": sorted(own), "calls": methods}
    return {"attributes": [], "calls": {"": parameters(value)} if callable(value) else {}}


def interface():
    found = {}
    for name in (*PACKAGES, *OPEN_MODULES):
        module = import_module(f"geofactor.{name}")
        own = [k for k, v in vars(module).items() if getattr(v, "__module__", 0) == module.__name__]
        for key in getattr(module, "__all__", [key for key in own if key[0] != "_"]):
            found[f"{module.__name__}.{key}"] = describe(getattr(module, key))
    return found


def examples(version):
    parts = [f"# The examples in the manual of release {version}"]
    parts.append("They must keep running, so they are never edited.")
    for page in PAGES:
        found = [f"```{language}\n{text}```" for language, text in blocks(page.read_text())]
        parts += [f"## {page.name}", *found] if found else []
    return "\n\n".join(parts) + "\n"


def freeze(version):
    lines = (f"{json.dumps(name)}: {json.dumps(entry)}" for name, entry in interface().items())
    (DATA / f"interface-{version}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
    (DATA / f"examples-{version}.md").write_text(examples(version))


if __name__ == "__main__":
    freeze(release())
