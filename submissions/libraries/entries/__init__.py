"""Adding, mending and dropping single spectra. Each is an edit of a batch sheet."""
