"""Finding spectra: within one library by what they are, and across the public ones by their peaks."""
