"""Views and downloads of public records, by month."""
