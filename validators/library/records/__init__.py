"""Spectra with their descriptions, as MSP, annotated MGF and MassBank's records hold them."""
