from rest_framework import serializers

from forexweb.display.formats import said
from forexweb.jobs.models import Job

JOB_FIELDS = ["id", "status", "progress", "reasons", "created_at", "created_by"]


class JobSerializer(serializers.ModelSerializer):
    reasons = serializers.SerializerMethodField()
    created_by = serializers.CharField(read_only=True, allow_null=True)

    def get_reasons(self, job: Job) -> list[str]:
        return [said(reason) for reason in job.reasons]
