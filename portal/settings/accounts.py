"""Sign-up and sign-in."""

from portal.settings.environment import env
from portal.settings.site import METABOPORT_PROXIES, METABOPORT_SITE_NAME

AUTH_USER_MODEL = "accounts.User"
AUTHENTICATION_BACKENDS = ["allauth.account.auth_backends.AuthenticationBackend"]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("MinimumLength", "CommonPassword", "NumericPassword")
]

LOGIN_URL = "account_login"
LOGIN_REDIRECT_URL = "workspace:home"

ACCOUNT_LOGIN_METHODS = {"email"}
ACCOUNT_SIGNUP_FIELDS = ["email*", "password1*"]
ACCOUNT_SIGNUP_FORM_CLASS = "portal.accounts.signup.SignupForm"
ACCOUNT_FORMS = {"add_email": "portal.accounts.forms.ChangeEmailForm"}
ACCOUNT_USER_MODEL_USERNAME_FIELD = None
ACCOUNT_CHANGE_EMAIL = True
ACCOUNT_LOGIN_ON_PASSWORD_RESET = True
ACCOUNT_EMAIL_SUBJECT_PREFIX = f"[{METABOPORT_SITE_NAME}] "
# Without a mail server nobody could follow the link.
ACCOUNT_EMAIL_VERIFICATION = env.choice(
    "METABOPORT_EMAIL_VERIFICATION",
    "mandatory" if env.str("METABOPORT_SMTP_URL", "") else "optional",
    options=("mandatory", "optional"),
)
ACCOUNT_ADAPTER = "portal.accounts.adapters.AccountAdapter"

# A whole institute, or a class on a course, can share one address.
ACCOUNT_RATE_LIMITS = {
    "login": "120/m/ip",
    "login_failed": "30/m/ip,5/5m/key",
    "signup": "40/m/ip,300/h/ip",
}
ALLAUTH_TRUSTED_PROXY_COUNT = METABOPORT_PROXIES

SOCIALACCOUNT_ADAPTER = "portal.accounts.adapters.OrcidAdapter"
SOCIALACCOUNT_AUTO_SIGNUP = False
SOCIALACCOUNT_PROVIDERS = {}
if env.str("METABOPORT_ORCID_CLIENT_ID", ""):
    SOCIALACCOUNT_PROVIDERS["orcid"] = {
        "BASE_DOMAIN": "sandbox.orcid.org" if env.bool("METABOPORT_ORCID_SANDBOX", False) else "orcid.org",
        "APP": {
            "name": "ORCID",
            "client_id": env.str("METABOPORT_ORCID_CLIENT_ID", ""),
            "secret": env.str("METABOPORT_ORCID_SECRET", ""),
        },
    }
