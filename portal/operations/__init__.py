"""Running a site: its processes, health, logs, metrics and backups."""
