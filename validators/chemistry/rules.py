"""Rules about compounds, for every kind of submission."""

from validators.rules import warning

IDENTIFIER_DISPUTED = warning(
    "compound.identifier-disputed",
    "A database id means another compound in the public records",
    reason="Records are linked by their ids, so a wrong one leads readers to another compound. "
    "Only a portal can tell, since `metaboport check` does not see its records.",
    hint="Look the id up, and correct it or the compound. If your name is a synonym, leave it as it is.",
)
