"""Planned payments and hedges."""

from typing import Any

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import mixins, serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from forexweb.api.forms import as_typed, body_of, described, valid
from forexweb.api.requests import user_of
from forexweb.books import _typing, commitments
from forexweb.books._kinds.doubts import Doubt
from forexweb.books.entry_forms import CommitmentForm, HedgeForm, PaymentForm
from forexweb.books.models import Hedge, Payment


class PaymentSerializer(serializers.ModelSerializer):
    fund = serializers.CharField(source="fund.code")
    amount = serializers.FloatField()

    class Meta:
        model: Any = Payment
        fields = ["id", *PaymentForm.base_fields]


class HedgeSerializer(PaymentSerializer):
    rate = serializers.FloatField()
    premium = serializers.FloatField()

    class Meta:
        model = Hedge
        fields = ["id", *(name for name in HedgeForm.base_fields if name != "off_market")]


class Commitments(mixins.DestroyModelMixin, viewsets.ReadOnlyModelViewSet):
    reads, writes = "inspect", "analyse"
    form_class: type[CommitmentForm]
    model: type[Payment | Hedge]

    def get_queryset(self) -> QuerySet:
        return self.model.objects.current().select_related("fund").order_by("date", "pk")

    def create(self, request: Request) -> Response:
        form = valid(self.form_class(as_typed(body_of(request))))
        try:
            source = form.save(user_of(request))
        except Doubt as doubt:  # the request's own fault, where any other refusal is a conflict with the books
            _typing.ask(form, doubt)
        valid(form)
        return Response(self.get_serializer(self.model.objects.get(source=source)).data, 201)

    def perform_destroy(self, instance: Any) -> None:
        commitments.remove(instance, user_of(self.request))


@extend_schema_view(create=extend_schema(request=described("NewPayment", PaymentForm.base_fields)))
class Payments(Commitments):
    """Planned payments. A receipt is negative."""

    model, form_class, serializer_class = Payment, PaymentForm, PaymentSerializer


@extend_schema_view(create=extend_schema(request=described("NewHedge", HedgeForm.base_fields)))
class Hedges(Commitments):
    """The hedge book. A sale or a written option is negative.

    A rate or premium far from the market's is refused unless `off_market` is `accept`.
    """

    model, form_class, serializer_class = Hedge, HedgeForm, HedgeSerializer
