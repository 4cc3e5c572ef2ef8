"""The hedging policy."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from forexweb._storage.documents import Document
from forexweb.api.forms import as_typed, described, valid
from forexweb.api.requests import user_of, validated
from forexweb.display import formats
from forexweb.display.forms import with_defaults
from forexweb.studies._results import Cover, Replay
from forexweb.studies.models import Aim
from forexweb.studies.policy import reviewing, setting
from riskcore.risk.inputs import ALL


class BandSerializer(serializers.Serializer):
    currency = serializers.CharField(default=ALL)
    months = serializers.IntegerField(help_text="How far ahead it holds: a multiple of 3")
    least = serializers.FloatField(help_text="Per cent")
    most = serializers.FloatField(help_text="Per cent")


class PolicySerializer(serializers.Serializer):
    bands = serializers.ListField(child=BandSerializer(), max_length=setting.MOST_BANDS)
    aim = serializers.ChoiceField(Aim.choices, default=Aim.EDGE)


class LayerSerializer(serializers.Serializer):
    signature = serializers.CharField(help_text="As `cover` gave it")


class Policy(viewsets.ViewSet):
    reads, writes = "inspect", "analyse"

    @extend_schema(responses=PolicySerializer)
    def list(self, request: Request) -> Response:
        """The policy in force. It has no bands if none is set."""
        policy = setting.in_force()
        return Response({"bands": setting.as_typed(policy), "aim": policy.aim if policy else Aim.EDGE})

    @extend_schema(request=PolicySerializer, responses=PolicySerializer)
    def create(self, request: Request) -> Response:
        """Replace the policy."""
        given = validated(PolicySerializer, request.data)
        forms: Any = [valid(setting.BandForm(as_typed(band))) for band in given["bands"]]
        setting.set_policy([form.band() for form in forms], given["aim"], user_of(request))
        return self.list(request)

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=False)
    def cover(self, request: Request) -> Response:
        """Cover against the bands by currency and quarter, and the next layer of forwards."""
        found = reviewing.review_now(setting.required())
        return Response(_with_warnings(found) | {"signature": reviewing.signature(found)})

    @extend_schema(request=LayerSerializer, responses={201: OpenApiTypes.OBJECT})
    @action(["post"], detail=False)
    def layer(self, request: Request) -> Response:
        """Add the next layer to the hedge book, as an import that can be withdrawn."""
        seen = validated(LayerSerializer, request.data)["signature"]
        source = reviewing.book_layer(reviewing.review_now(setting.required()), seen, user_of(request))
        return Response({"import": source.pk}, 201)

    @extend_schema(parameters=[described("Replay", reviewing.ReplayForm.base_fields)], responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=False)
    def replay(self, request: Request) -> Response:
        """Each past fiscal year's variance and cost under the policy, no hedge and a full hedge."""
        form = valid(reviewing.ReplayForm(with_defaults(reviewing.ReplayForm.base_fields, request.query_params)))
        return Response(_with_warnings(reviewing.replayed(setting.required(), **form.cleaned_data)))


def _with_warnings(found: Cover | Replay) -> Document:
    warnings = [formats.said(note) for note in found["notes"]]
    return {name: value for name, value in found.items() if name != "notes"} | {"warnings": warnings}
