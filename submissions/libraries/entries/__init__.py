"""Adding, editing and removing single spectra. Each is an edit of a batch sheet."""
