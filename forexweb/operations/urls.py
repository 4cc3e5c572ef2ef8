from django.urls import path

from forexweb.operations import views

urlpatterns = [
    path("health/", views.health_check, name="health"),
    path("admin/status/", views.status, name="status"),
]
