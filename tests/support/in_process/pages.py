"""Reads pages and sends their forms through Django's test client, as a browser without scripts would."""

from urllib.parse import urljoin

from bs4 import BeautifulSoup
from django.test import Client


def text_of(element):
    return " ".join(element.get_text().split())


def visit(user, target, path=""):
    """Open an address, or a page of a version, in a browser of its own."""
    client = Client(enforce_csrf_checks=True)
    if user:
        client.force_login(user)
    base = target if isinstance(target, str) else f"/submissions/{target.submission_id}/"
    return Page(client.get(base + path, follow=True))


class Page:
    def __init__(self, response):
        self.response, self.status = response, response.status_code
        self.url = response.wsgi_request.get_full_path()
        self.html = BeautifulSoup(b"" if response.streaming else response.content, "lxml")

    @property
    def text(self):
        return text_of(self.html)

    @property
    def message(self):
        return " ".join(self.texts(".messages, [role=alert], .field .errorlist"))

    @property
    def buttons(self):
        return [_name(button) for button in self.html.select("main button")]

    def texts(self, selector):
        return [text_of(element) for element in self.html.select(selector)]

    def value(self, name):
        return _values(self.html.select(f"[name={name}]"))[name][0]

    def go(self, url):
        return Page(self.response.client.get(urljoin(self.url, url), follow=True))

    def follow(self, name):
        return self.go(self._find("a", name)["href"])

    def press(self, name, /, **typed):
        """Send the button's form with what it holds, and with `typed` in its fields."""
        button = self._find("button", name)
        form = self.html.find(id=button["form"]) if button.has_attr("form") else button.find_parent("form")
        fields = form.select("input[name], textarea[name], select[name]")
        assert typed.keys() <= {field["name"] for field in fields}
        data = (
            _values(fields)
            | typed
            | ({button["name"]: button.get("value", "")} if button.has_attr("name") else {})
        )
        send = getattr(self.response.client, form.get("method", "get"))
        return Page(
            send(urljoin(self.url, button.get("formaction") or form.get("action", "")), data, follow=True)
        )

    def _find(self, tag, name):
        names = {_name(element): element for element in reversed(self.html.select(f"main {tag}"))}
        assert name in names, list(names)
        return names[name]


def _name(element):
    return element.get("aria-label") or text_of(element)


def _values(fields):
    values = {}
    for field in fields:
        if field.name == "select":
            value = (field.select_one("[selected]") or field.option)["value"]
        elif field.get("type") in ("radio", "checkbox") and not field.has_attr("checked"):
            continue
        else:
            value = (
                field.get_text().removeprefix("\n") if field.name == "textarea" else field.get("value", "")
            )
        values.setdefault(field["name"], []).append(value)
    return values
