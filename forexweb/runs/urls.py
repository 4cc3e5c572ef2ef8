from django.urls import path

from forexweb.runs.views import results, runs

urlpatterns = [
    path("", runs.runs, name="runs"),
    path("new/", runs.new_run, name="run-new"),
    path("<int:pk>/", results.overview, name="run"),
    path("<int:pk>/cancel/", runs.cancel, name="run-cancel"),
    path("<int:pk>/months/", results.by_month, name="run-months"),
    path("<int:pk>/detail/", results.detail, name="run-detail"),
]
