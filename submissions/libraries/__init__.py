"""Entry, preview and export of spectral libraries."""
