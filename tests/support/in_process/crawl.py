"""Finds the pages of a site by following its links. It runs beside the site, through Django's test client."""

import re
from collections import deque
from unittest import mock
from urllib.parse import parse_qs, urljoin, urlsplit

from bs4 import BeautifulSoup
from django.template import Template
from django.test import Client
from django.test.utils import instrumented_test_render
from django.urls import Resolver404, resolve

from portal.accounts.models import User


def distinct_pages(visits):
    """Of the pages that each visitor reaches, those that show a route with a template as none did before.

    A visit is a name, an e-mail address or None, where to start, and a pattern for the links to follow.
    """
    pages, shown = [], set()
    with mock.patch.object(Template, "_render", instrumented_test_render):
        for visitor, email, starts, followed in visits:
            client = Client(SERVER_NAME="localhost")
            if email:
                client.force_login(User.objects.get(email=email))
            for url, answer in _crawl(client, starts, followed):
                templates = {template.name for template in answer.templates if template.name}
                pairs = {(_route(url), template) for template in templates}
                if not pairs <= shown:
                    shown |= pairs
                    page = {"visitor": visitor, "url": url, "status": answer.status_code}
                    pages.append(page | {"templates": sorted(templates), "is_start": url in starts})
    return pages


def _crawl(client, starts, followed):
    waiting, seen = deque(starts), set(map(_shape, starts))
    while waiting:
        answer = client.get(url := waiting.popleft(), follow=True)
        if answer.get("Content-Type", "").startswith("text/html") and not answer.streaming:
            yield url, answer
            for link in BeautifulSoup(answer.content, "lxml").select("a[href]"):
                here = answer.wsgi_request.get_full_path()
                target = urljoin(here, link["href"]).partition("#")[0]
                if re.match(followed, target) and _shape(target) not in seen:
                    seen.add(_shape(target))
                    waiting.append(target)


def _route(url):
    try:
        return resolve(urlsplit(url).path).view_name
    except Resolver404:
        return "missing"


def _shape(url):
    """Alike for addresses that differ only in which file, row or page of one submission they show."""
    record = re.match(r"/(submissions|records)/[^/?]+", url)
    return record and record[0], _route(url), frozenset(parse_qs(urlsplit(url).query))
