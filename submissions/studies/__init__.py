"""Entry, preview and export of studies."""
