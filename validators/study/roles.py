"""The sheets of a study, and their names in MetaboBank's workbook."""

IDF = "idf"
SDRF = "sdrf"
MAF = "maf"
CHECKSUMS = "checksums"

SHEET_NAMES = {IDF: "MB_Study_IDF", SDRF: "MB_Assay_SDRF", MAF: "MB_MAF"}
