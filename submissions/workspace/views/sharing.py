"""Co-authors and reviewer links."""

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_http_methods, require_safe

from submissions.core.models import Version
from submissions.core.people import signed_in
from submissions.core.refusals import NotFound
from submissions.core.services import sharing as services
from submissions.core.shown_once import redirect_showing, render_showing
from submissions.workspace.forms import InvitationForm, ReviewerLinkForm
from submissions.workspace.pages import READ, WRITE, go_to, refusal_on, submission_page


@submission_page(READ + WRITE)
def sharing(request: HttpRequest, version: Version) -> HttpResponse:
    user = signed_in(request)
    invitation = InvitationForm(request.POST if "email" in request.POST else None)
    link = ReviewerLinkForm(request.POST if "days" in request.POST else None)
    if invitation.is_valid():
        with refusal_on(invitation):
            _, url = services.invite(user, version, **invitation.cleaned_data)
            return redirect_showing(request, "invitation_url", url)
    if link.is_valid():
        with refusal_on(link):
            _, url = services.create_reviewer_link(user, version, **link.cleaned_data)
            return redirect_showing(request, "reviewer_url", url, "#links")
    context = {
        "version": version,
        "invitation_form": invitation,
        "link_form": link,
        "coauthors": version.submission.coauthors.select_related("user"),
        "links": version.submission.reviewer_links.all(),
    }
    return render_showing(
        request, "workspace/sharing.html", context, 422 if invitation.errors or link.errors else 200
    )


@submission_page(WRITE)
def remove_coauthor(request: HttpRequest, version: Version, coauthor_id: int) -> HttpResponse:
    services.remove_coauthor(signed_in(request), version, coauthor_id)
    messages.success(request, "They can no longer see or edit this submission.")
    return go_to("workspace:sharing", version)


@submission_page(WRITE)
def revoke_link(request: HttpRequest, version: Version, link_id: int) -> HttpResponse:
    services.revoke_reviewer_link(signed_in(request), version, link_id)
    messages.success(request, "The link no longer works.")
    return go_to("workspace:sharing", version)


@never_cache
@require_http_methods([*READ, *WRITE])
@login_required
def invitation(request: HttpRequest, secret: str) -> HttpResponse:
    try:
        if request.method == "POST":
            version = services.accept_invitation(signed_in(request), secret)
            messages.success(request, "You are a co-author of this submission now.")
            return go_to("workspace:overview", version)
        _, version = services.open_invitation(secret)
    except NotFound as refusal:
        return dead_link(request, refusal)
    return render(request, "workspace/invitation.html", {"version": version})


@never_cache
@require_safe
def reviewer_link(request: HttpRequest, secret: str) -> HttpResponse:
    try:
        link = services.open_reviewer_link(request, secret)
    except NotFound as refusal:
        return dead_link(request, refusal)
    return redirect("workspace:preview", link.submission_id)


def dead_link(request: HttpRequest, refusal: NotFound) -> HttpResponse:
    return render(request, "workspace/dead_link.html", {"message": str(refusal)}, status=404)
