"""A study's levels for other programs."""
