"""Formulas, adducts, structures and identifiers. Nothing here reports findings: the kinds do."""
