"""One pass over a data file, giving its facts."""
