from allauth.account.models import EmailAddress
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef, Q
from django.http import HttpResponse, HttpResponseBadRequest
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from portal.accounts import services
from portal.accounts.access import SignedInRequest, admin_required
from portal.accounts.forms import AccessForm, ProfileForm, TokenForm
from portal.accounts.models import Role, User
from portal.accounts.tokens import create_token
from submissions.core.models import Submission
from submissions.core.refusals import Invalid
from submissions.core.services.ownership import managed_alone, owned_by
from submissions.core.shown_once import redirect_showing, render_showing


@login_required
def profile(request: SignedInRequest) -> HttpResponse:
    # A copy, since a refused form still alters its instance.
    user = User.objects.get(pk=request.user.pk)
    form = ProfileForm(request.POST if request.method == "POST" else None, instance=user)
    if form.is_valid():
        services.update_profile(user, form.cleaned_data)
        messages.success(request, "Your profile is saved.")
        return redirect("accounts:profile")
    context = {
        "form": form,
        "verified": User.objects.with_verified_email(user.email) == user,
        "orcid_sign_in": "orcid" in settings.SOCIALACCOUNT_PROVIDERS,
    }
    return render(request, "accounts/profile.html", context)


@never_cache
@login_required
def tokens(request: SignedInRequest) -> HttpResponse:
    form = TokenForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        return redirect_showing(request, "new_token", create_token(request.user, form.cleaned_data["name"]))
    return render_showing(
        request, "accounts/tokens.html", {"form": form, "tokens": request.user.tokens.all()}
    )


@require_POST
@login_required
def revoke_token(request: SignedInRequest, token_id: int) -> HttpResponse:
    token = services.revoke_token(request.user, token_id)
    messages.success(request, f"The token “{token.name}” no longer works.")
    return redirect("accounts:tokens")


@admin_required
def users(request: SignedInRequest) -> HttpResponse:
    query, role = request.GET.get("q", "").replace("\0", "").strip(), request.GET.get("role")
    confirmed = EmailAddress.objects.filter(user=OuterRef("pk"), email=OuterRef("email"), verified=True)
    found = User.objects.annotate(
        verified=Exists(confirmed), owns=Exists(Submission.objects.filter(owner=OuterRef("pk")))
    ).order_by("-date_joined", "pk")
    found = found.filter(
        Q(email__icontains=query) | Q(name__icontains=query) | Q(affiliation__icontains=query)
    )
    if role in Role.values:
        found = found.filter(role=role)
    page = Paginator(found, 50).get_page(request.GET.get("page"))
    return render(
        request, "accounts/users.html", {"page": page, "query": query, "role": role, "roles": Role.choices}
    )


@admin_required
def deactivate(request: SignedInRequest, user_id: int) -> HttpResponse:
    return _ask_who_takes_over(request, get_object_or_404(User, pk=user_id))


def _ask_who_takes_over(request: SignedInRequest, user: User, problem: str = "") -> HttpResponse:
    role = request.POST.get("role") or request.GET.get("role")
    context = {
        "account": user,
        "role": role if role in Role.values else user.role,
        "page": Paginator(owned_by(user), 50).get_page(request.GET.get("page")),
        "groups": managed_alone(user),
        "problem": problem,
    }
    return render(request, "accounts/deactivate.html", context, status=422 if problem else 200)


@require_POST
@admin_required
def change_user(request: SignedInRequest, user_id: int) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    form = AccessForm(request.POST)
    if not form.is_valid():
        return HttpResponseBadRequest("Choose a role: researcher, curator or admin.")
    is_leaving = user.is_active and not form.cleaned_data["is_active"]
    if is_leaving and "hand_over_to" not in request.POST and (owned_by(user).exists() or managed_alone(user)):
        return redirect(
            reverse("accounts:deactivate", args=[user.pk], query={"role": form.cleaned_data["role"]})
        )
    try:
        services.change_access(admin=request.user, user=user, **form.cleaned_data)
    except Invalid as refusal:
        return _ask_who_takes_over(request, user, str(refusal))
    except services.LastAdmin:
        messages.error(request, "You are the only admin. Make someone else an admin first.")
    else:
        outcome = f"has the role {user.role}" if user.is_active else "can no longer sign in or use a token"
        taker = form.cleaned_data["hand_over_to"]
        messages.success(request, f"{user.email} {outcome}." + f" {taker} has taken over." * bool(taker))
    if user == request.user and not user.is_admin:
        return redirect("accounts:profile")
    return redirect(reverse("accounts:users", query=request.GET))
