from drf_spectacular.utils import OpenApiResponse, extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from forexweb.api.jobs import JOB_FIELDS, JobSerializer
from forexweb.api.requests import user_of, validated
from forexweb.runs.models import Centre
from forexweb.studies.models import Costing
from forexweb.studies.projects import figures, running
from forexweb.studies.projects.forms import asked_by_script


class CostSettingsSerializer(serializers.Serializer):
    as_of = serializers.DateField(help_text="The last day of rates to read")
    paths = serializers.IntegerField(required=False)
    seed = serializers.IntegerField(required=False)
    centre = serializers.ChoiceField(Centre.choices, required=False)
    scenarios = serializers.ListField(child=serializers.IntegerField(), required=False, help_text="Their ids")


class CostingSerializer(JobSerializer):
    outdated = serializers.SerializerMethodField(help_text="What it read of the books has changed since")

    class Meta:
        model = Costing
        fields = [*JOB_FIELDS, "as_of", "paths", "seed", "centre", "scenario", "outdated"]
        read_only_fields = fields

    def get_outdated(self, costing: Costing) -> bool:
        return running._outdated(costing)


class Costings(viewsets.ReadOnlyModelViewSet):
    """What the projects will cost."""

    reads, writes = "inspect", "analyse"
    queryset = Costing.objects.select_related("created_by").defer("inputs", "results")
    serializer_class = CostingSerializer

    @extend_schema(request=CostSettingsSerializer, responses={202: CostingSerializer})
    def create(self, request: Request) -> Response:
        """Start a costing. Poll it until it has ended."""
        asked = asked_by_script(**validated(CostSettingsSerializer, request.data))
        return Response(CostingSerializer(running.start_costing(*asked, user_of(request))).data, 202)

    @extend_schema(responses=OpenApiResponse(dict, "As `project_risk --json` prints it"))
    @action(["get"], detail=True)
    def results(self, request: Request, pk: str) -> Response:
        """A row for each project and fiscal year, and each project's contingency, S-curve and causes."""
        return Response(figures.plain(running.results_of(self.get_object())))
