from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView
from rest_framework.routers import SimpleRouter

from forexweb.api.imports import Imports
from forexweb.api.reports import Reports
from forexweb.api.runs import Runs

router = SimpleRouter()
router.register("imports", Imports, "api-import")
router.register("runs", Runs, "api-run")
router.register("reports", Reports, "api-report")

urlpatterns = [
    path("schema/", SpectacularAPIView.as_view(), name="api-schema"),
    path("v1/", include(router.urls)),
]
