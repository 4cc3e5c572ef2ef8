"""Projects: their approved terms and their schedules."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from forexweb.accounts.access import Request, needs
from forexweb.books import _typing, project_tables, projects
from forexweb.books.forms import UploadForm
from forexweb.books.models import Kind, Project, ProjectTerms
from forexweb.books.project_form import ProjectForm
from forexweb.display import formats
from forexweb.display.forms import posted
from forexweb.display.paging import page_of


@needs("inspect", post="analyse")
def listing(request: Request) -> HttpResponse:
    typed = request.POST.get("step") == "add"
    entry = ProjectForm(request.POST if typed else None)
    upload = UploadForm(request, Kind.PROJECTS, Kind.PAYMENTS, bound=not typed)
    if upload.is_valid():
        return redirect(upload.save())
    if saved := _saved(request, entry):
        return redirect(saved)
    standings = projects.standings(list(projects.in_use()))
    page = page_of(request, standings)
    context = {
        "entry": entry,
        "form": upload,
        "page": page,
        "projects": project_tables.listing(list(page)),
        "cost": formats.brief(sum(each.approved_cost or 0 for each in standings)),
        "costed": any(each.approved_cost for each in standings),
        "unapproved": [each.name for each in standings if each.unapproved],
    }
    return render(request, "books/projects.html", context)


@needs("inspect", post="analyse")
def one_project(request: Request, pk: int) -> HttpResponse:
    [project] = projects.standings([get_object_or_404(Project, pk=pk)])
    entry = ProjectForm(posted(request), project)
    if saved := _saved(request, entry):
        return redirect(saved)
    latest = ProjectTerms.objects.current().filter(project=project.name).order_by("pk").last()
    context = {
        "project": project,
        "entry": entry,
        "cost": formats.brief(project.approved_cost or 0),
        "terms": project_tables.terms_of(project),
        "source": latest and latest.source,
        "schedule": project_tables.schedule(project),
    }
    return render(request, "books/project.html", context)


def _saved(request: Request, entry: ProjectForm) -> Project | None:
    if not (source := _typing.saved(entry, entry.save, request.user)):
        return None
    messages.success(request, _("Saved. It counts in runs started from now on."))
    for note in source.notes:
        messages.warning(request, formats.said(note))
    return Project.objects.get(name=entry.project_name)
