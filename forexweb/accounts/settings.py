"""How people sign in, from the environment: through a directory, or an OpenID Connect provider."""

from importlib.util import find_spec
from typing import Any

from django.core.exceptions import ImproperlyConfigured

from forexweb._process import environment as env

ROLES = ("manager", "analyst", "administrator")
_ISSUER = r"https://[^?#]+|http://(127\.0\.0\.1|localhost)(:\d+)?(/[^?#]*)?"


def directory(off: bool = False) -> dict[str, Any]:
    url = "" if off else env.text("FOREX_LDAP_URL", "", "ldaps?://.+", "an address such as ldaps://dc.example.org")
    found: dict[str, Any] = _groups("LDAP", "cn=ships,dc=example,dc=org") | {
        "url": url,
        "base": env.text("FOREX_LDAP_BASE"),
        "bind_dn": env.text("FOREX_LDAP_BIND_DN"),
        "bind_password": env.text("FOREX_LDAP_BIND_PASSWORD"),
        "name_attribute": env.text("FOREX_LDAP_NAME_ATTRIBUTE", "sAMAccountName", r"\w+", "an attribute's name"),
        "ca_file": url and env.readable_file("FOREX_LDAP_CA_FILE"),
    }
    if url:
        if not (find_spec("django_auth_ldap") and found["base"]):
            raise ImproperlyConfigured("FOREX_LDAP_URL needs FOREX_LDAP_BASE, and FOREX installed with its ldap extra.")
        from ldap.dn import is_dn

        named = [(f"{role.upper()}S", group) for role, group in found["groups"].items()]
        for name, group in [*named, *(("FUNDS", group) for _code, group in found["funds"])]:
            if not is_dn(group):
                raise ImproperlyConfigured(f"FOREX_LDAP_{name} must name a group by its DN, such as cn=ships,dc=org.")
    return found


def provider(off: bool = False) -> dict[str, Any]:
    issuer = "" if off else env.text("FOREX_OIDC_ISSUER", "", _ISSUER, "an address that starts with https://")
    found = _groups("OIDC", "ships") | {
        "issuer": issuer,
        "client_id": env.text("FOREX_OIDC_CLIENT_ID"),
        "client_secret": env.text("FOREX_OIDC_CLIENT_SECRET"),
        "scopes": env.text("FOREX_OIDC_SCOPES", "openid profile", r"(.* )?openid( .*)?", "a list that has openid"),
        "groups_claim": env.text("FOREX_OIDC_GROUPS_CLAIM", "groups"),
        "only": not off and env.flag("FOREX_OIDC_ONLY"),
        "emergency": env.text("FOREX_EMERGENCY_USER"),
    }
    if issuer and not (found["client_id"] and found["client_secret"] and env.text("FOREX_URL")):
        raise ImproperlyConfigured(
            "FOREX_OIDC_ISSUER needs FOREX_OIDC_CLIENT_ID, FOREX_OIDC_CLIENT_SECRET and FOREX_URL."
        )
    if found["only"] and not (issuer and found["emergency"]):
        raise ImproperlyConfigured("FOREX_OIDC_ONLY needs FOREX_OIDC_ISSUER and FOREX_EMERGENCY_USER.")
    return found


def _groups(kind: str, example: str) -> dict[str, Any]:
    """Each role's group, and the pairs of a fund's code and its managers' group."""
    funds = env.text(f"FOREX_{kind}_FUNDS", "", r"[^:;]+:[^;]+(;[^:;]+:[^;]+)*;?", f"such as L101:{example};CAPITAL:…")
    return {
        "groups": {role: env.text(f"FOREX_{kind}_{role.upper()}S") for role in ROLES},
        "funds": [[part.strip() for part in each.split(":", 1)] for each in funds.split(";") if each.strip()],
    }
