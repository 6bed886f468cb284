from typing import Any

from django.core.management.base import BaseCommand, CommandError

from portal.accounts.models import Role
from portal.operations import demo


class Command(BaseCommand):
    help = "Add one account for each role, and load the examples unless that was done before."

    def handle(self, *args: Any, **options: Any) -> None:
        if not demo.EXAMPLES.is_dir():
            raise CommandError("The examples are not installed. Run this in a checkout of Metaboport.")
        accounts = demo.open_accounts()
        researcher, admin = accounts[Role.RESEARCHER][0], accounts[Role.ADMIN][0]
        if not researcher.submissions.exists():
            self.stdout.write("Loading the examples.")
            demo.load_examples(researcher, admin)
        self.stdout.write("\nSign in as one of these. Each run of the demo gives them new passwords.\n\n")
        for user, password in accounts.values():
            self.stdout.write(f"  {user.email:<26}{password}")
        self.stdout.write("")
