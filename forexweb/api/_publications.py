from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.generics import get_object_or_404
from rest_framework.request import Request
from rest_framework.response import Response

from forexweb.api.jobs import JOB_FIELDS, JobSerializer
from forexweb.api.reports import PublicationSerializer
from forexweb.api.requests import user_of, validated
from forexweb.reports.forms import checked_words
from forexweb.reports.models import Publication
from forexweb.reports.publishing import _start_publishing_run
from forexweb.runs.models import Run


class PublishingSerializer(JobSerializer):
    report = serializers.SerializerMethodField(
        help_text="Its number, once published. Null after the job has finished: a second analyst must publish it too."
    )

    class Meta:
        model = Publication
        fields = [*JOB_FIELDS, "run", "report"]

    def get_report(self, publication: Publication) -> int | None:
        return publication.run_id if publication.finished and publication.run.published else None


class Publications(viewsets.ReadOnlyModelViewSet):
    """Publishing without waiting."""

    reads, writes = "inspect", "analyse"
    queryset = Publication.objects.select_related("created_by", "run").order_by("-pk")
    serializer_class = PublishingSerializer

    @extend_schema(request=PublicationSerializer, responses={202: PublishingSerializer})
    def create(self, request: Request) -> Response:
        """Start publishing a finished run. Poll the job until it has ended."""
        asked = validated(PublicationSerializer, request.data)
        run, words = get_object_or_404(Run, pk=asked["run"]), checked_words(**asked)
        return Response(PublishingSerializer(_start_publishing_run(run, user_of(request), **words)).data, 202)
