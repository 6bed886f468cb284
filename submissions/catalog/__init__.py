"""Public pages and search."""
