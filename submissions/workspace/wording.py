# Names that are not ordinary words.
TITLES = {"idf": "IDF", "sdrf": "SDRF", "maf": "MAF", "ms-targeted": "MS_targeted", "nmr": "NMR"}


def title_of(name: str) -> str:
    """How a page writes the name of a table's role or of an area of rules."""
    return TITLES.get(name, name.replace("-", " ").capitalize())
