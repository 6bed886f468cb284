"""The input of MS_targeted: matrices, sample metadata, configuration and custom database."""
