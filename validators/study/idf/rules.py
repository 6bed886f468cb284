"""Rules about the IDF."""

from validators.rules import error, info, warning

FIELD_MISSING = error(
    "idf.field-missing",
    "A required field has no value",
    reason="Without it, others can neither find nor understand the study.",
    hint="Write the value to the right of the field's name.",
)
FIELD_REPEATED = error(
    "idf.field-repeated",
    "A field occurs twice",
    reason="Only one of the two rows can be read.",
    hint="Keep one row, and put several values side by side in it.",
)
FIELD_UNKNOWN = warning(
    "idf.field-unknown",
    "A field is not one of MetaboBank's",
    reason="It is kept, but nothing checks or shows it. It may be a misspelt field.",
    hint="Correct the field's name, or start the row with # to make it a comment.",
)
TOO_MANY_VALUES = error(
    "idf.too-many-values",
    "A field that takes one value has several",
    reason="Only the first would be published.",
    hint="Put the whole text into the first cell. A tab in pasted text splits it over two cells.",
)
DESCRIPTION_SHORT = warning(
    "idf.description-short",
    "The description is very short",
    reason="People decide from the description whether the data suit their question.",
    hint="In at least 100 characters, say what you asked, which samples you compared and how you measured.",
)
DATE_UNREADABLE = error(
    "idf.date-unreadable",
    "A date cannot be read",
    reason="A date read wrongly could publish the study too early.",
    hint="Write it as year-month-day, such as 2027-03-31.",
)
DATE_AHEAD = warning(
    "idf.date-ahead",
    "A submission or update date lies in the future",
    reason="These dates record what has already happened.",
    hint="Leave it empty: the portal fills it in. To keep the study private, use Public Release Date.",
)
SUBMISSION_TYPE_UNKNOWN = error(
    "idf.submission-type-unknown",
    "The submission type is unknown",
    reason="The type decides which protocols and columns the study needs.",
    hint="Use one of MetaboBank's types, such as LC-MS, GC-MS or NMR.",
)
TERM_UNKNOWN = warning(
    "idf.term-unknown",
    "A term is not in its vocabulary",
    reason="Searches and filters find only the standard terms.",
    hint="Choose the nearest standard term, and give the details in the description.",
)
EXPERIMENT_TYPE_ABSENT = warning(
    "idf.experiment-type-absent",
    "The experiment type does not match the submission type",
    reason="People who search for the technique would miss the study.",
    hint="Add the term to Comment[Experiment type].",
)
NULL_WORD_NEEDLESS = info(
    "idf.null-word-needless",
    "An optional field says that it has no value",
    reason="The words would be published as if they were its value.",
    hint="Leave the cell empty.",
)
IDENTIFIER_MALFORMED = warning(
    "idf.identifier-malformed",
    "An accession, PubMed ID or DOI is malformed",
    reason="It cannot be linked to what it names.",
    hint="Copy the identifier alone, without a label or a web address.",
)
GROUP_INCOMPLETE = warning(
    "idf.group-incomplete",
    "A factor, publication or term source lacks a part",
    reason="The values of these fields line up by column, so a gap can mean that they have slipped.",
    hint="Fill in the empty cell, and check that each value stands in the right column.",
)
DOI_ABSENT = warning(
    "idf.doi-absent",
    "A published paper has no DOI",
    reason="The DOI leads readers from the data to the paper.",
    hint="Add it under Publication DOI, as in 10.1000/xyz123.",
)
PERSON_INCOMPLETE = error(
    "idf.person-incomplete",
    "A person lacks a name, affiliation or role",
    reason="Each person is credited as an author of the study.",
    hint="Fill in the cell. All that belongs to one person stands in one column.",
)
SUBMITTER_MISSING = error(
    "idf.submitter-missing",
    "Nobody has the role submitter",
    reason="Somebody has to answer for the study.",
    hint="Write submitter under Person Roles for at least one person.",
)
SUBMITTER_EMAIL_ABSENT = warning(
    "idf.submitter-email-absent",
    "No submitter has an e-mail address",
    reason="Curators need a way to reach you. The address is never published.",
    hint="Add it under Person Email.",
)
EMAIL_MALFORMED = warning(
    "idf.email-malformed",
    "An e-mail address is malformed",
    reason="Mail to it would not arrive.",
    hint="Give one address for each person, as in name@example.org.",
)
ORCID_MALFORMED = warning(
    "idf.orcid-malformed",
    "An ORCID iD is malformed",
    reason="Its last digit is a check on the others, so a typing mistake shows.",
    hint="Copy it from the person's page at orcid.org: four groups of four digits.",
)
FACTOR_TYPE_DIFFERS = info(
    "idf.factor-type-differs",
    "A factor's name and type differ",
    reason="MetaboBank uses the same word for both.",
    hint="Repeat the name as the type if you will also send the study to MetaboBank.",
)
FACTOR_UNUSED = warning(
    "idf.factor-unused",
    "A factor has no column in the SDRF",
    reason="Nobody can tell which sample belongs to which group.",
    hint="Add a Factor Value column at the end of the SDRF, or remove the factor.",
)
PROTOCOL_INCOMPLETE = error(
    "idf.protocol-incomplete",
    "A protocol lacks its name, type or description",
    reason="The protocols are how others judge and repeat the measurement.",
    hint="Fill in the cell. If you left this step out, say so in its description.",
)
PROTOCOL_NAME_REPEATED = error(
    "idf.protocol-name-repeated",
    "Two protocols have one name",
    reason="The SDRF refers to a protocol by name, so it could mean either.",
    hint="Number them, as in Mass spectrometry 1 and Mass spectrometry 2, here and in the SDRF.",
)
PROTOCOL_TYPE_MISSING = error(
    "idf.protocol-type-missing",
    "A step of this type of study has no protocol",
    reason="Each type of study has fixed steps, from collecting the samples to naming the metabolites.",
    hint="Add a protocol of this type. If you left the step out, say so in its description.",
)
PROTOCOL_DESCRIPTION_THIN = warning(
    "idf.protocol-description-thin",
    "A protocol's description is very short, or a placeholder",
    reason="It should let a colleague repeat the step.",
    hint="Describe the step as in the methods section of a paper.",
)
PROTOCOL_UNUSED = warning(
    "idf.protocol-unused",
    "No row of the SDRF uses a protocol",
    reason="It is unclear to which samples it was applied.",
    hint="Name it under Protocol REF in the rows that it applies to, or remove it.",
)
PARAMETER_ABSENT = warning(
    "idf.parameter-absent",
    "A protocol lacks a standard parameter",
    reason="Studies of one type can be compared because they report the same parameters.",
    hint="Add it to Protocol Parameters, and a Parameter Value column to the SDRF. It may stay empty.",
)
PARAMETER_ADDED = info(
    "idf.parameter-added",
    "A protocol has a parameter of your own",
    reason="It is kept, but other studies will not have it.",
    hint="Nothing needs to change, unless it is a standard parameter under another name.",
)
PARAMETER_UNUSED = warning(
    "idf.parameter-unused",
    "A parameter has no column in the SDRF",
    reason="The IDF only names a parameter. Its values stand in the SDRF.",
    hint="Add a Parameter Value column after this protocol's Protocol REF, or remove the parameter.",
)
TRANSPOSED = error(
    "idf.transposed",
    "The IDF lies on its side",
    reason="An IDF has one field in each row, with its values to the right.",
    hint="Copy all cells, and paste them into an empty sheet with Paste Special and Transpose.",
)
