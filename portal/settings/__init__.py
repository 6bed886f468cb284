"""Settings. Environment variables alone switch between embedded and scaled out: see docs/operating.md."""

import django_stubs_ext

from portal.settings.accounts import *
from portal.settings.apps import *
from portal.settings.services import *
from portal.settings.site import *
from portal.settings.web import *

# Lets annotations such as ModelForm[User] be evaluated at run time.
django_stubs_ext.monkeypatch()
