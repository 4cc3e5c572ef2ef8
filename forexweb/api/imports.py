from drf_spectacular.utils import extend_schema
from rest_framework import parsers, serializers, viewsets
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response

from forexweb.accounts.access import may
from forexweb.api.jobs import JOB_FIELDS, JobSerializer
from forexweb.api.requests import user_of, validated
from forexweb.books import importing
from forexweb.books.models import Import, Kind, right_for
from forexweb.display.formats import said


class UploadSerializer(serializers.Serializer):
    kind = serializers.ChoiceField(Kind.choices)
    file = serializers.FileField()


class ImportSerializer(JobSerializer):
    notes = serializers.SerializerMethodField()

    class Meta:
        model = Import
        fields = [*JOB_FIELDS, "kind", "file_name", "checksum", "rows_kept", "notes", "stored_at"]
        read_only_fields = fields

    def get_notes(self, source: Import) -> list[str]:
        return [said(note) for note in source.notes]


class Imports(viewsets.ReadOnlyModelViewSet):
    """Files brought into the books."""

    reads = writes = "inspect"  # each kind then needs a right of its own
    queryset = Import.objects.select_related("created_by")
    serializer_class = ImportSerializer
    parser_classes = [parsers.MultiPartParser]

    @extend_schema(request=UploadSerializer, responses={202: ImportSerializer})
    def create(self, request: Request) -> Response:
        """Hand a file to a worker. Poll the import until it has ended."""
        asked = validated(UploadSerializer, request.data)
        if not may(request.user, right_for(asked["kind"])):
            raise PermissionDenied
        source = importing.upload(asked["kind"], asked["file"].name, asked["file"].read(), user_of(request))
        return Response(ImportSerializer(source).data, 202)
