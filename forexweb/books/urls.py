from django.urls import path

from forexweb.books import views

urlpatterns = [
    path("", views.imports, name="books"),
    path("imports/<int:pk>/", views.one_import, name="import"),
]
