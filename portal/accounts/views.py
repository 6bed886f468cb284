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
    found = User.objects.annotate(verified=Exists(confirmed)).order_by("-date_joined", "pk")
    found = found.filter(
        Q(email__icontains=query) | Q(name__icontains=query) | Q(affiliation__icontains=query)
    )
    if role in Role.values:
        found = found.filter(role=role)
    page = Paginator(found, 50).get_page(request.GET.get("page"))
    return render(
        request, "accounts/users.html", {"page": page, "query": query, "role": role, "roles": Role.choices}
    )


@require_POST
@admin_required
def change_user(request: SignedInRequest, user_id: int) -> HttpResponse:
    user = get_object_or_404(User, pk=user_id)
    form = AccessForm(request.POST)
    if not form.is_valid():
        return HttpResponseBadRequest("Choose a role: researcher, curator or admin.")
    try:
        services.change_access(admin=request.user, user=user, **form.cleaned_data)
    except services.LastAdmin:
        messages.error(request, "You are the only admin. Make someone else an admin first.")
    else:
        outcome = f"has the role {user.role}" if user.is_active else "can no longer sign in or use a token"
        messages.success(request, f"{user.email} {outcome}.")
    if user == request.user and not user.is_admin:
        return redirect("accounts:profile")
    return redirect(reverse("accounts:users", query=request.GET))
