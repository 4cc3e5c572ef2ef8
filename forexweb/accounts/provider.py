"""Single sign-on by OpenID Connect: the code flow with PKCE. The provider's groups decide the roles."""

import hashlib
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import cache
from typing import Any

import requests
from authlib.common.errors import AuthlibBaseError
from authlib.integrations.django_client import OAuth
from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from joserfc.errors import JoseError

from forexweb._storage.locks import exclusively
from forexweb.accounts.groups import granted
from forexweb.accounts.models import Identity, User
from forexweb.accounts.sign_in import Unavailable
from forexweb.accounts.users import set_access
from riskcore import Refusal

TIMEOUT_SECONDS = 5


def begin(request: HttpRequest) -> HttpResponse:
    with _asking():
        return _client().authorize_redirect(request, _address("sso-return"), ui_locales=request.LANGUAGE_CODE)


def finish(request: HttpRequest) -> tuple[User, str]:
    """The person whom the provider vouches for, and its ID token."""
    rules = settings.PROVIDER
    required = {"iss": rules["issuer"], "aud": rules["client_id"]}
    with _asking():
        options = {claim: {"essential": True, "value": value} for claim, value in required.items()}
        token = _client().authorize_access_token(request, claims_options=options)
        if not (claims := token.get("userinfo")):
            raise AuthlibBaseError("no_id_token")
        if rules["groups_claim"] in claims.get("_claim_names", ()) or claims.get("hasgroups"):
            raise Refusal("You are in too many groups for the provider to list them. Tell your IT group.")
        # Some providers keep all but the subject out of the ID token.
        if rules["groups_claim"] not in claims and "userinfo_endpoint" in _client().server_metadata:
            more = _client().userinfo(token=token)
            claims = {**more, **claims} if more.get("sub") == claims["sub"] else claims
    return admit(claims), token["id_token"]


def admit(claims: Mapping[str, Any]) -> User:
    """By issuer and subject alone: a name or a mail address can be given to someone else."""
    groups = claims.get(settings.PROVIDER["groups_claim"]) or []
    grant = granted([groups] if isinstance(groups, str) else groups, settings.PROVIDER)
    with exclusively("users"):
        user = User.objects.filter(identity__issuer=claims["iss"], identity__subject=claims["sub"]).first()
        if not user and grant.roles:
            user = User.objects.create_user(_free_name(claims))
            Identity.objects.create(user=user, issuer=claims["iss"], subject=claims["sub"])
        if user and user.is_active:
            set_access(user, grant.roles, active=True, by=None, funds=grant.funds)  # with none, their tokens stop too
    if not user or not grant.roles:
        raise Refusal("You are in none of the groups that may use FOREX. Ask your IT group for access.")
    if not user.is_active:
        raise Refusal("Your account is deactivated. Ask an administrator of FOREX.")
    return user


def sign_out_address(id_token: str) -> str | None:
    """Where the provider ends its own session, if it has such a page."""
    with _asking():
        if "end_session_endpoint" not in _client().load_server_metadata():
            return None
        found = _client().create_logout_url(_address("sign-in"), id_token, client_id=settings.PROVIDER["client_id"])
    return found["url"]


@cache
def _client() -> Any:
    rules = settings.PROVIDER
    return OAuth().register(
        "provider",
        client_id=rules["client_id"],
        client_secret=rules["client_secret"],
        server_metadata_url=f"{rules['issuer'].rstrip('/')}/.well-known/openid-configuration",
        client_kwargs={"scope": rules["scopes"], "code_challenge_method": "S256", "default_timeout": TIMEOUT_SECONDS},
    )


@contextmanager
def _asking() -> Iterator[None]:
    try:
        yield
    except requests.RequestException as error:
        raise Unavailable(f"The sign-in provider failed: {error}") from error
    except (AuthlibBaseError, JoseError) as error:
        cause = re.sub(r"\W", "", str(error.error))[:40]  # it may come from the address bar
        raise Refusal("The sign-in was not completed (%(cause)s). Try again.", cause=cause) from error


def _address(route: str) -> str:
    return f"{settings.SITE.scheme}://{settings.SITE.netloc}{reverse(route)}"


def _free_name(claims: Mapping[str, Any]) -> str:
    wanted = claims.get("preferred_username") or claims.get("email") or claims["sub"]
    name = re.sub(r"[^\w.@+-]", "_", User.normalize_username(str(wanted)))[:130]
    taken = User.objects.filter(username__iexact=name).exists() or name == settings.PROVIDER["emergency"]
    return f"{name}+{hashlib.sha256((claims['iss'] + claims['sub']).encode()).hexdigest()[:8]}" if taken else name
