"""Metaboport beside its peers, on generated data. `./run bench` runs them all."""
