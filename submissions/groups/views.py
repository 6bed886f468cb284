"""The pages of groups."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse, HttpResponseBase
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from submissions.catalog.search.query import Search, facets_of
from submissions.catalog.usage.tables import chosen_year, yearly_table, years_of
from submissions.core.access import group_for, group_versions, manages, public_group, visible_groups
from submissions.core.models import Group
from submissions.core.people import signed_in
from submissions.core.refusals import NotFound
from submissions.core.services import groups as services
from submissions.core.shown_once import redirect_showing, render_showing
from submissions.files.models import Upload
from submissions.files.uploads.quota import bytes_in
from submissions.groups import forms, methods
from submissions.groups.models import Method
from submissions.workspace.pages import READ, WRITE, View, posted, refusal_as_message, refusal_on, show_form
from submissions.workspace.views.home import submission_list
from submissions.workspace.views.sharing import dead_link

RECORDS_PER_PAGE = 20


def group_page(allowed: tuple[str, ...] = READ) -> Callable[[View], View]:
    """Hand the view the group that the address names, if the visitor is in it or is an admin."""

    def decorate(view: View) -> View:
        @never_cache
        @login_required
        @require_http_methods(list(allowed))
        @wraps(view)
        def page(request: HttpRequest, group_id: int, **arguments: Any) -> HttpResponseBase:
            return view(request, group_for(signed_in(request), group_id), **arguments)

        return page

    return decorate


def _frame(request: HttpRequest, group: Group, tab: str) -> dict[str, Any]:
    user = signed_in(request)
    return {
        "group": group,
        "tab": tab,
        "manages": manages(user, group),
        "is_member": group.memberships.filter(user=user).exists(),
    }


@require_safe
def public(request: HttpRequest, group_id: int) -> HttpResponse:
    user = signed_in(request) if request.user.is_authenticated else None
    group = public_group(user, group_id)
    page = Search(chosen={"group": [group.name]}).page(request.GET.get("page"), RECORDS_PER_PAGE)
    context = {
        "group": group,
        "page": page,
        "results": [(version, facets_of(version)) for version in page],
        "is_inside": user and visible_groups(user).filter(pk=group.pk).exists(),
    }
    return render(request, "groups/public.html", context)


@require_http_methods([*READ, *WRITE])
@login_required
def all_groups(request: HttpRequest) -> HttpResponse:
    user, form = signed_in(request), forms.GroupForm(posted(request))
    if form.is_valid():
        with refusal_on(form):
            return redirect("groups:members", services.create_group(user, **form.cleaned_data).pk)
    return show_form(request, "groups/list.html", form, groups=visible_groups(user))


@group_page()
def submissions(request: HttpRequest, group: Group) -> HttpResponse:
    context = submission_list(request, group_versions(signed_in(request), group))
    context["new_url"] = reverse("workspace:new", query={"group": group.pk})
    return render(request, "groups/submissions.html", _frame(request, group, "submissions") | context)


@group_page(READ + WRITE)
def members(request: HttpRequest, group: Group) -> HttpResponse:
    form = forms.MemberForm(posted(request))
    if form.is_valid():
        with refusal_on(form):
            _, url = services.invite_member(signed_in(request), group, **form.cleaned_data)
            return redirect_showing(request, "invitation_url", url)
    context = {
        "form": form,
        "memberships": group.memberships.select_related("user"),
        **_frame(request, group, "members"),
    }
    return render_showing(request, "groups/members.html", context, 422 if form.errors else 200)


@group_page(WRITE)
def member(request: HttpRequest, group: Group, membership_id: int) -> HttpResponse:
    user, action = signed_in(request), request.POST.get("action")
    with refusal_as_message(request):
        if action == "remove":
            services.remove_member(user, group, membership_id)
        else:
            services.set_manager(user, group, membership_id, action == "manager")
        messages.success(request, "Saved.")
    return redirect("groups:members", group.pk) if group in visible_groups(user) else redirect("groups:list")


@never_cache
@require_http_methods([*READ, *WRITE])
@login_required
def invitation(request: HttpRequest, secret: str) -> HttpResponse:
    try:
        if request.method == "POST":
            return redirect("groups:submissions", services.join(signed_in(request), secret).pk)
        return render(request, "groups/invitation.html", {"membership": services.open_invitation(secret)})
    except NotFound as refusal:
        return dead_link(request, refusal)


@group_page()
def method_list(request: HttpRequest, group: Group) -> HttpResponse:
    kinds = [(kind, group.methods.filter(kind=kind)) for kind in Method.Kind]
    return render(request, "groups/methods.html", _frame(request, group, "methods") | {"kinds": kinds})


@group_page(READ + WRITE)
def method(request: HttpRequest, group: Group, method_id: int | None = None) -> HttpResponse:
    user, stored = signed_in(request), None if method_id is None else methods.method_in(group, method_id)
    if stored and "remove" in request.POST:
        methods.remove_method(user, group, stored.pk)
        return redirect("groups:methods", group.pk)
    is_instrument = (stored.kind if stored else request.GET.get("kind")) == Method.Kind.INSTRUMENT
    kind = Method.Kind.INSTRUMENT if is_instrument else Method.Kind.PROTOCOL
    initial = stored.values | {"name": stored.name} if stored else {}
    form = (
        forms.InstrumentForm(posted(request), initial)
        if is_instrument
        else forms.ProtocolForm(posted(request), initial)
    )
    if form.is_valid():
        with refusal_on(form):
            methods.save_method(
                user,
                group,
                kind=kind,
                name=form.cleaned_data["name"],
                values=form.values(),
                method_id=method_id,
            )
            return redirect("groups:methods", group.pk)
    return show_form(
        request, "groups/method.html", form, kind=kind, stored=stored, **_frame(request, group, "methods")
    )


@group_page()
def usage(request: HttpRequest, group: Group) -> HttpResponse:
    context = {
        "years": years_of(group),
        "held": bytes_in(Upload.objects.filter(version__submission__group=group)),
    }
    return render(request, "groups/usage.html", _frame(request, group, "usage") | context)


@group_page()
def usage_table(request: HttpRequest, group: Group) -> HttpResponse:
    return yearly_table(chosen_year(request), group)


@group_page(READ + WRITE)
def settings(request: HttpRequest, group: Group) -> HttpResponse:
    user, sent = signed_in(request), request.POST.get("action")
    form = forms.GroupForm(
        request.POST if sent == "describe" else None,
        initial={"name": group.name, "description": group.description},
    )
    size = None if group.quota_bytes is None else group.quota_bytes / forms.GIB
    quota = forms.QuotaForm(request.POST if sent == "quota" else None, initial={"quota": size})
    if sent == "delete":
        with refusal_as_message(request):
            services.delete_group(user, group)
            return redirect("groups:list")
    if form.is_valid():
        with refusal_on(form):
            services.update_group(user, group, **form.cleaned_data)
            return _saved(request, group)
        group.refresh_from_db()
    if quota.is_valid():
        size = quota.cleaned_data["quota"]
        services.set_quota(user, group, None if size is None else round(size * forms.GIB))
        return _saved(request, group)
    return show_form(request, "groups/settings.html", form, quota=quota, **_frame(request, group, "settings"))


def _saved(request: HttpRequest, group: Group) -> HttpResponse:
    messages.success(request, "Saved.")
    return redirect("groups:settings", group.pk)
