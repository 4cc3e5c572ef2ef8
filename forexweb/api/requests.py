from typing import Any

from rest_framework.request import Request
from rest_framework.serializers import Serializer

from forexweb.accounts.models import User


def validated(serializer: type[Serializer], data: Any) -> dict[str, Any]:
    checked = serializer(data=data)
    checked.is_valid(raise_exception=True)
    return checked.validated_data


def user_of(request: Request) -> User:
    assert isinstance(request.user, User)  # the permission has checked
    return request.user
