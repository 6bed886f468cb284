"""A version's tables through the API."""

from tests.support.in_process.client import Api, route_of


class Tables:
    def __init__(self, version, user=None):
        self.api, self.route = Api(user or version.submission.owner), route_of(version)

    def get(self, route):
        return self.api("GET", self.route + route)

    def post(self, route, body=None, **options):
        return self.api("POST", self.route + route, body, **options)

    def find(self, role, query=""):
        return next(
            table
            for table in self.get(f"/tables{query}")["items"]
            if table["role"] == role and not table["spare"]
        )

    def rows(self, role):
        return self.get(f"/tables/{self.find(role)['id']}/rows?limit=10000")["items"]

    def edit(self, role, *edits):
        table = self.find(role)
        return self.api(
            "PATCH", f"{self.route}/tables/{table['id']}", {"revision": table["revision"], "edits": edits}
        )

    def set(self, role, row, heading, text):
        return self.edit(role, {"op": "set", "cells": [[row, self.rows(role)[0].index(heading) + 1, text]]})

    def cell(self, role, row, heading):
        rows = self.rows(role)
        return rows[row - 1][rows[0].index(heading)]

    def set_field(self, name, text):
        labels = [row[0] if row else "" for row in self.rows("idf")]
        row = labels.index(name) + 1 if name in labels else len(labels) + 1
        return self.edit("idf", {"op": "set", "cells": [[row, 1, name], [row, 2, text]]})

    def set_aside(self):
        return self.get("/set-aside-edits")["items"]
