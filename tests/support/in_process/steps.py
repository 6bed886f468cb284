"""Fills in a study's guided steps over HTTP, as a browser without scripts does."""

from django.test import Client
from lxml import html

from submissions.core.services import drafts
from submissions.studies.sheets.stored import idf_of
from tests.support.in_process.portal import settle

DESCRIPTION = (
    "Tomato plants were either watered daily or left dry for ten days. Polar extracts of their leaves "
    "were measured, to see which amino acids build up."
)
METHOD = "This step was done as the example's authors always do it."


def url_of(version, step):
    return f"/submissions/{version.submission_id}/study/{step}/"


class Editor:
    """One person's open page. `fields` is what its form would send."""

    def __init__(self, version, step, user=None, query=""):
        self.version, self.url, self.client = version, url_of(version, step), Client()
        self.client.force_login(user or version.submission.owner)
        self.response = self.client.get(self.url + query)
        assert self.response.status_code == 200
        self.fields = {}
        for form in self.page.find_class("study-step"):
            for name, value in form.form_values():
                self.fields.setdefault(name, []).append(value)

    @property
    def page(self):
        return html.fromstring(self.response.content.decode())

    @property
    def text(self):
        return " ".join(self.page.text_content().split())

    def send(self, action="continue", **changes):
        """Keywords name fields, with _ for -."""
        self.fields |= {name.replace("_", "-"): value for name, value in changes.items()}
        self.response = self.client.post(self.url, {**self.fields, "action": action})
        if action == "autosave":
            self.fields["seen"] = self.page.get_element_by_id("seen").value
        self.version.refresh_from_db()
        return self

    def keep_mine(self):
        return self.send("autosave", overrule=self.page.xpath("//button[@name='overrule']/@value")[0])

    def make_table(self, **fields):
        self.response = self.client.post(self.url, {**self.fields, "organism": "tomato", **fields})
        self.version.refresh_from_db()
        return self


def typed_study(owner, technique="LC-MS", factor="watering"):
    """A draft whose IDF is complete, and which has no samples yet."""
    version = drafts.create_submission(owner, kind="study", title="Dry leaves")
    Editor(version, "type").send(comment_submission_type=technique)
    Editor(version, "description").send(
        study_description=DESCRIPTION,
        comment_study_type="metabolomics",
        experimental_design="stimulus or stress design",
    )
    Editor(version, "people").send(person_affiliation_1="Example Institute")
    count = len(idf_of(version).cells("Protocol Name"))
    Editor(version, "protocols").send(**{f"protocol_description_{n}": METHOD for n in range(1, count + 1)})
    Editor(version, "factors").send(experimental_factor_name_1=factor)
    settle(version)
    return version
