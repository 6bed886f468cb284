"""Spectral libraries: the GNPS batch sheet and the spectra that it names."""
