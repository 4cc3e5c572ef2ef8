from django.urls import path

from forexweb.books.views import imports, structures

urlpatterns = [
    path("", imports.imports, name="books"),
    path("imports/<int:pk>/", imports.one_import, name="import"),
    path("models/", structures.fixed_models, name="structures"),
    path("models.csv", structures.export, name="structures-export"),
    path("models/<int:pk>/automatic/", structures.unpin, name="structure-unpin"),
]
