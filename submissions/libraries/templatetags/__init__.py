"""Tags that draw spectra and structures."""
