from django.urls import include, path
from django.views.i18n import set_language

from forexweb.mail import views as mail
from forexweb.reports.views._home import home

urlpatterns = [
    path("", home, name="home"),
    path("language/", set_language, name="set_language"),
    path("", include("forexweb.accounts.urls")),
    path("account/mail/", mail.choices, name="mail-choices"),
    path("", include("forexweb.reports.urls")),
    path("", include("forexweb.studies.urls")),
    path("", include("forexweb.operations.urls")),
    path("api/", include("forexweb.api.urls")),
    path("books/", include("forexweb.books.urls")),
    path("", include("forexweb.runs.urls")),
]
