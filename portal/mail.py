"""Where mail goes: to a mail server, or into a folder on a site that has none."""

import ipaddress
import uuid
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.mail import EmailMessage
from django.core.mail.backends import smtp
from django.core.mail.backends.base import BaseEmailBackend
from django.utils import timezone


class SmtpBackend(smtp.EmailBackend):
    """Greets with the site's host name. Servers refuse a machine's own name if it has no domain."""

    @property
    def connection_class(self) -> Any:
        connect = super().connection_class
        return lambda *address, **options: connect(*address, **options | {"local_hostname": _greeting()})


def _greeting() -> str:
    try:
        address = ipaddress.ip_address(settings.METABOPORT_HOST)
    except ValueError:
        return str(settings.METABOPORT_HOST).encode("idna").decode()
    return f"[{address}]" if address.version == 4 else f"[IPv6:{address}]"


class FolderBackend(BaseEmailBackend):
    """Write each message as an .eml file of its own, which any mail program opens."""

    def send_messages(self, email_messages: Sequence[EmailMessage]) -> int:
        folder = Path(settings.EMAIL_FILE_PATH)
        folder.mkdir(parents=True, exist_ok=True)
        for message in email_messages:
            draft = folder / f"{timezone.now():%Y%m%d-%H%M%S-%f}-{uuid.uuid4().hex[:8]}.part"
            draft.write_bytes(message.message().as_bytes())
            draft.rename(draft.with_suffix(".eml"))
        return len(email_messages)
