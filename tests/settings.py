"""The portal's settings, cut off from any real site."""

import atexit
import os
import shutil
import tempfile

from tests.support.environment import is_site_variable

for _name in [name for name in os.environ if is_site_variable(name)]:
    del os.environ[_name]
if os.environ.get("METABOPORT_TEST_STACK") == "full":
    # The fixture that starts the server fills in its port.
    os.environ["DATABASE_URL"] = "postgresql://metaboport@127.0.0.1:1/metaboport"
os.environ["METABOPORT_DATA"] = tempfile.mkdtemp(prefix="metaboport-tests-")
# How full the developer's disk is should not decide a test.
os.environ["METABOPORT_MIN_FREE_DISK"] = "0"
# Playwright keeps an event loop in the tests' thread, which Django would take for asynchronous code.
os.environ["DJANGO_ALLOW_ASYNC_UNSAFE"] = "1"
atexit.register(shutil.rmtree, os.environ["METABOPORT_DATA"], ignore_errors=True)

from portal.settings import *

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
WHITENOISE_AUTOREFRESH = True

if DATABASES["default"]["ENGINE"].endswith("sqlite3"):
    # On disk, since a database in memory locks differently between threads.
    DATABASES["default"]["TEST"] = {"NAME": str(METABOPORT_DATA / "test.sqlite3")}
    DATABASES["default"]["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
