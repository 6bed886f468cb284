"""A running site that holds the showcase."""

from urllib.parse import urlsplit

from tests.support.servers.site import PASSWORD, Account


class Showcase:
    def __init__(self, site):
        self.site = site
        filled = site.evaluate("from tests.support.in_process.showcase import fill; result = fill()")
        self.people = {
            role: Account(email, PASSWORD, "", "", role) for role, email in filled["people"].items()
        }
        self.urls, self.records = filled["urls"], filled["records"]
        *self.invitations, self.reviewer_link = (
            urlsplit(filled[name]).path for name in ("invitation", "group invitation", "reviewer link")
        )

    def pages(self):
        """Every different page, as `crawl.distinct_pages` gives them."""
        email = {role: account.email for role, account in self.people.items()}
        accounts = ["/accounts/password/change/", "/accounts/logout/", *self.invitations]
        failures = ["/absent", "/shared/absent/", "/accounts/3rdparty/login/error/"]
        mailed = [
            "/accounts/password/reset/done/",
            "/accounts/confirm-email/",
            "/accounts/password/reset/key/1-absent/",
        ]
        strangers = ["/", "/search?q=absent", *failures, *mailed, *self.records.values()]
        visits = [
            ("anyone", None, strangers, "/(?!api/)|/api/v1/docs"),
            (
                "researcher",
                email["researcher"],
                ["/submissions/", "/spectra", *accounts],
                "/(submissions|accounts|groups|spectrum-searches)/",
            ),
            ("admin", email["admin"], ["/review/?state=any"], r"/admin/|.*/(review|changes|exception)/"),
            ("reviewer", None, [self.reviewer_link], "/submissions/."),
            ("curator", email["curator"], ["/submissions/", "/admin/users/"], "$"),
        ]
        code = "from tests.support.in_process.crawl import distinct_pages; result = distinct_pages(visits)"
        return self.site.evaluate(code, visits=visits)
