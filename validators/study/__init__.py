"""Studies in the MAGE-TAB layout of MetaboBank: an IDF, an SDRF, MAFs and data files."""
