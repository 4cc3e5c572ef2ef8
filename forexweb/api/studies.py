"""Scenarios, and studies on a finished run."""

from typing import Any

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from forexweb.api.forms import as_typed, body_of, described, valid
from forexweb.api.requests import user_of, validated
from forexweb.api.results import require_finished
from forexweb.books._typing import CONFIRMATIONS
from forexweb.runs.models import Run
from forexweb.runs.outcome import Outcome, outcome_of
from forexweb.studies import _hedging as hedging
from forexweb.studies import _what_if as what_if
from forexweb.studies._base_run import attach, base_of
from forexweb.studies.forms import CHANGE_KINDS, ChangeForm, HedgingForm
from forexweb.studies.models import Scenario
from riskcore.risk.inputs import ALL


class ChangeSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(list(CHANGE_KINDS))
    size = serializers.FloatField(default=1, help_text="A factor, such as 1.1; for `budget`, the rate")
    currency = serializers.CharField(default=ALL)
    fund = serializers.CharField(default=ALL, help_text="For `spend`")
    start = serializers.DateField(default=None, allow_null=True)
    end = serializers.DateField(default=None, allow_null=True)

    def validate(self, given: dict[str, Any]) -> dict[str, Any]:
        """By the page's own form."""
        digits = 10 if given["kind"] in ("jump", "replay") else 7
        dates = {name: given[name] and str(given[name])[:digits] for name in ("start", "end")}
        form = ChangeForm(
            given["kind"], as_typed(given | dates | {"rate": given["size"], "percent": 100 * (given["size"] - 1)})
        )
        if form.errors:
            raise serializers.ValidationError(
                {
                    "size" if name in ("rate", "percent") else name: list(map(str, why))
                    for name, why in form.errors.items()
                }
            )
        return form.change()


class ScenarioSerializer(serializers.ModelSerializer):
    changes = serializers.ListField(child=ChangeSerializer(), max_length=100)

    class Meta:
        model = Scenario
        fields = ["id", "name_en", "name_fr", "changes"]


class Scenarios(viewsets.ModelViewSet):
    """Saved scenarios."""

    reads = writes = "analyse"
    http_method_names = ["get", "post", "put", "delete", "head"]
    queryset = Scenario.objects.all()
    serializer_class = ScenarioSerializer


class WhatIfSerializer(serializers.Serializer):
    scenarios = serializers.PrimaryKeyRelatedField(
        queryset=Scenario.objects.all(), many=True, pk_field=serializers.IntegerField()
    )
    attach = serializers.BooleanField(default=False, help_text="Attach it to the run's report")


class ReserveSerializer(serializers.Serializer):
    reserve = serializers.FloatField(min_value=0, max_value=1e15)


class KeepingSerializer(serializers.Serializer):
    attach = serializers.BooleanField(default=False, help_text="Attach the comparison to the run's report")
    book = serializers.ChoiceField(
        ["forward", "option", "collar", "best"], required=False, help_text="Add to the hedge book"
    )
    off_market = serializers.ChoiceField(CONFIRMATIONS, required=False, help_text="Book forwards far from the market")


class TermsSerializer(described("Terms", HedgingForm.base_fields), KeepingSerializer):  # type: ignore[misc]
    """Also `fund`, and for each currency `interest_USD`, `volatility_USD` and a list `forwards_USD`."""


class Studies(viewsets.GenericViewSet):
    reads, writes = "inspect", "analyse"
    queryset = Run.objects.all()

    def _outcome(self) -> Outcome:
        return outcome_of(require_finished(self.get_object()))

    @extend_schema(responses=OpenApiTypes.OBJECT)
    @action(["get"], detail=True)
    def sources(self, request: Request, pk: str) -> Response:
        """Contributions, the figures of each project, the split between spend and rates, and the simpler methods."""
        results = self._outcome().results
        return Response({name: results[name] for name in ("sources", "projects", "split", "methods")})

    @extend_schema(request=WhatIfSerializer, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True, url_path="what-if")
    def what_if(self, request: Request, pk: str) -> Response:
        """The run under these scenarios combined, beside its base."""
        outcome, asked = self._outcome(), validated(WhatIfSerializer, request.data)
        terms = what_if.combined(asked["scenarios"])
        found = what_if.study(base_of(outcome), terms)
        if asked["attach"] and asked["scenarios"]:
            attach(outcome, "what_if", terms)
        return Response(found)

    @extend_schema(request=ReserveSerializer, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True)
    def reverse(self, request: Request, pk: str) -> Response:
        """The move of each currency, and of all, that would use up a reserve."""
        outcome = self._outcome()
        return Response(what_if.exhausting_moves(base_of(outcome), **validated(ReserveSerializer, request.data)))

    @extend_schema(request=TermsSerializer, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True)
    def hedging(self, request: Request, pk: str) -> Response:
        """No hedge, forwards, options and collars, compared. Terms are in per cent, as on the page."""
        return self._hedge(request, hedging.compare)

    @extend_schema(request=TermsSerializer, responses=OpenApiTypes.OBJECT)
    @action(["post"], detail=True)
    def optimise(self, request: Request, pk: str) -> Response:
        """The best hedge, and the frontier of cost against risk. Its `risk` counts a loss as positive."""
        return self._hedge(request, hedging.best)

    def _hedge(self, request: Request, study: Any) -> Response:
        outcome, keeping = self._outcome(), validated(KeepingSerializer, request.data)
        base, terms = base_of(outcome), valid(HedgingForm(outcome, as_typed(body_of(request)))).cleaned_data
        found = study(base, terms)
        if keeping["attach"]:
            attach(outcome, "hedging", terms)
        if strategy := keeping.get("book"):
            user, confirmed = user_of(request), bool(keeping.get("off_market"))
            found["import"] = hedging.book(base, terms, strategy, outcome.run.pk, user, confirmed=confirmed).pk
        return Response(found)
