"""A running site that holds the showcase."""

from tests.support.site import PASSWORD, Account


class Showcase:
    def __init__(self, site):
        filled = site.evaluate("from tests.support.showcase import fill; result = fill()")
        self.people = {
            role: Account(email, PASSWORD, "", "", role) for role, email in filled["people"].items()
        }
        self.urls, self.records = filled["urls"], filled["records"]
        self.invitation, self.reviewer_link = filled["invitation"], filled["reviewer link"]
