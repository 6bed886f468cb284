"""The interface through which a kind of submission plugs into the portal.

An app subclasses `SubmissionKind` in its module `kind` and passes an instance to `register`.
"""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

from django.http import HttpRequest

from submissions.core.kind_registry import registered
from submissions.core.models import Licence, Version
from submissions.core.people import User
from submissions.core.refusals import Invalid
from validators import kinds as engine_kinds
from validators.deposit import Deposit
from validators.engine import check as run_engine
from validators.report import Findings, Report
from validators.tables.table import Table

if TYPE_CHECKING:
    from submissions.files.models import Import
    from validators.quality.model import Measurements


class Author(TypedDict):
    name: str
    affiliation: str
    orcid: str


@dataclass(frozen=True)
class Details:
    """What the sheets say of the things that every version holds. Empty means that they do not say."""

    title: str = ""
    description: str = ""
    authors: list[Author] = field(default_factory=list)
    hold_until: date | None = None


class Step(NamedTuple):
    """A page of the kind's own in a submission's navigation."""

    name: str
    label: str
    url: str
    done: bool | None = None
    """None for a page that only shows something."""
    before_files: bool = False
    is_optional: bool = False


class Compound(NamedTuple):
    name: str
    inchikey: str = ""
    formula: str = ""
    smiles: str = ""
    identifiers: tuple[str, ...] = ()
    """Each as `CHEBI:16919`, `HMDB0000064` or the like."""
    spectrum_url: str = ""
    """The public page of a reference spectrum, where this is one."""
    note: str = ""
    """A few words beside it on the compound's page, such as the adduct and the instrument."""


@dataclass(frozen=True)
class Description:
    """What the catalogue may know of a public version."""

    techniques: Collection[str] = ()
    organisms: Collection[str] = ()
    instruments: Collection[str] = ()
    text: str = ""
    compounds: Iterable[Compound] = ()


class Export(NamedTuple):
    name: str
    """Its place in a URL."""
    label: str
    suffix: str
    content_type: str
    build: Callable[[Version, bool], Iterable[bytes]]
    """Takes the version, and whether the result is for the public and must hold nothing private."""


class Built(NamedTuple):
    """A derived product that is ready to be stored."""

    content: bytes | None = None
    store_rows: Callable[[], None] | None = None
    """For a product with models of its own. It runs in the transaction that stores the product."""


@dataclass(frozen=True)
class Product:
    """Derived data, such as a preview: a job builds it after each check, and stores it with the version."""

    name: str
    algorithm: int
    """Raise it when `build` changes its result. The product is then built again for stored versions."""
    build: Callable[[Version, bytes | None], Built]
    """Takes the version and its entry in `Checked.product_inputs`. It runs outside any transaction."""
    is_required: bool = False
    """Submitting needs it, so the report waits for it. It is reviewed, and never changes once accepted."""


class Checked(NamedTuple):
    report: Report
    product_inputs: Mapping[str, bytes] = {}
    """What the rules have worked out for a product, by its name, so that they need not run again."""


Switch = Callable[[], None]
"""The part of a publishing step that runs in the transaction. It writes rows, and touches no storage."""


class SubmissionKind(ABC):
    name: str
    label: str
    explanation: str
    """One or two sentences for someone who is choosing what to deposit."""
    upload_help: str
    default_licence: Licence = Licence.CC_BY
    needs_admin = False
    """Only an admin decides on it."""
    public_on_acceptance = False
    writes_sheets_with_errors = False
    """`public_sheets` loses nothing of a submission that has errors, so reviewers may have them."""
    details_from_sheets = False
    """Title, description and authors are edited in the kind's own steps."""

    imports = False
    """Its sheets can be made from other files."""
    has_levels = False
    """It has a Quality page, and `quality.building.QUALITY` is among its products."""

    products: Sequence[Product] = ()

    preview_template: str
    """Shows the content to authors, staff and the public, with `preview_context`."""
    upload_template: str | None = None
    """Shown to authors below the uploader. Its context holds `version`."""
    submit_template: str | None = None
    """Added to the submit form. Its context holds `version`."""
    decision_template: str | None = None
    """Added to the form for accepting; the fields that it posts reach `accepted` as options."""

    def __init_subclass__(cls) -> None:
        if "derive" in vars(cls):
            warnings.warn(
                "SubmissionKind.derive is deprecated. Use `products`.", DeprecationWarning, stacklevel=3
            )

    @property
    def engine(self) -> engine_kinds.Kind:
        return engine_kinds.kind_named(self.name)

    def steps(self, version: Version) -> Sequence[Step]:
        return ()

    @abstractmethod
    def preview_context(self, request: HttpRequest, version: Version, *, public: bool) -> dict[str, Any]: ...

    def exports(self, version: Version) -> Sequence[Export]:
        return ()

    def clean_metadata(self, version: Version, metadata: Mapping[str, Any]) -> dict[str, Any]:
        """What to store as `Version.metadata`. It may be incomplete; raise `Invalid` where it is wrong."""
        if metadata:
            raise Invalid(f"A submission of the kind {self.name} takes all its metadata from its sheets.")
        return {}

    def metadata_form(self, version: Version) -> dict[str, Any]:
        """The metadata with every field that it takes, for a program to fill in and send back."""
        return self.clean_metadata(version, version.metadata)

    def blockers(self, version: Version) -> Sequence[str]:
        """What is left to do before submitting, beside fixing the report's errors."""
        return ()

    def copy_methods(self, user: User, source: Version, draft: Version) -> None:
        """Give a new draft what the next submission of a lab would have the same: no data, and no title."""
        return

    def publications(self, version: Version) -> Sequence[Mapping[str, str]]:
        """Those that the sheets name, each with a `doi` or a `pubmed` id."""
        return ()

    def checks_licence(self, version: Version) -> bool:
        """Whether the report depends on the licence, so that another one needs a check."""
        return False

    def run_import(self, state: "Import") -> None:
        """Make the proposal, or import, within a job. Only for a kind that `imports`."""
        raise NotImplementedError

    def details(self, deposit: Deposit) -> Details:
        return Details()

    def run_rules(self, version: Version, deposit: Deposit, findings: Findings) -> Checked:
        return Checked(run_engine(deposit, self.engine, findings))

    def derive(self, version: Version, deposit: Deposit, report: Report) -> Callable[[], None] | None:
        """Deprecated in favour of `products`. Its result is called as the report is stored."""
        return None

    def measurements(self, version: Version, deposit: Deposit) -> "Measurements | None":
        """What the Quality page judges. It becomes public, so it holds no contact address."""
        return self.engine.measurements(deposit)

    def table_edited(self, user: User, version: Version, table: Table) -> None:
        """Called in the transaction of an edit, to keep other tables in step."""
        return

    def checksum_changed(self, version: Version, path: str, role: str) -> None:
        """Called in a transaction, once the file of an edited table has its new checksums."""
        return

    def files_replaced(self, version: Version, earlier_md5: Mapping[str, str]) -> bool:
        """Called as a check is stored, for the paths with new bytes. Returns whether it edited a table."""
        return False

    def accepted(self, version: Version, user: User, options: Mapping[str, Any]) -> None:
        """Called in the transaction of accepting, once the record has its accession."""
        return

    def prepare_publication(self, version: Version, deposit: Deposit) -> Switch | None:
        """The kind's own publishing step, such as a search index."""
        return None

    @abstractmethod
    def public_sheets(self, version: Version, deposit: Deposit) -> Mapping[str, bytes]:
        """The sheets of the public copy by path, written afresh and free of contact addresses."""

    def public_sheet_pieces(self, version: Version, deposit: Deposit) -> Mapping[str, Iterable[bytes]]:
        """`public_sheets`, a piece at a time. A kind whose sheets can be large overrides it."""
        return {path: [data] for path, data in self.public_sheets(version, deposit).items()}

    def rewritten_in_place(self, version: Version) -> set[str]:
        """The `private_files` whose paths `public_sheets` uses, so that a reviewer can have them."""
        return set()

    def private_files(self, deposit: Deposit) -> Collection[str]:
        """The paths that stay out of the public copy. All others go in byte for byte."""
        return {table.file for table in deposit.tables}

    @abstractmethod
    def describe(self, version: Version, deposit: Deposit) -> Description: ...


def register(kind: SubmissionKind) -> None:
    registered[kind.name] = kind


def all_kinds() -> list[SubmissionKind]:
    return [registered[name] for name in engine_kinds.PACKAGES if name in registered]


def kind_named(name: str) -> SubmissionKind:
    try:
        return registered[name]
    except KeyError:
        known = ", ".join(kind.name for kind in all_kinds())
        raise Invalid(f"There is no such kind of submission. Choose one of: {known}.") from None
