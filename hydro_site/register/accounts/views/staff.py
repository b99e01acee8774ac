"""An administrator's list of staff, and the page that an invitation leads to."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters
from django.views.decorators.http import require_http_methods

from hydro_site.register import access, casework, mail
from hydro_site.register.accounts import forms, staff
from hydro_site.register.accounts.models import Office, User
from hydro_site.register.accounts.views.entry import sign_up
from hydro_site.register.desk_forms import HandOverForm
from hydro_site.register.views import form_page, posted, private
from hydro_site.register.workflow import Refusal


def administered(request: HttpRequest) -> Office:
    if not access.signed_in(request).is_administrator:
        raise PermissionDenied
    return access.desk_of(request)


@private("GET", "POST")
def staff_list(request: HttpRequest) -> HttpResponse:
    office, form = administered(request), forms.InviteForm(posted(request))
    if form.is_valid():
        email = form.cleaned_data["email"]
        staff.invite(office, email, form.cleaned_data["role"], mail.site_url(request))
        messages.success(request, _("An invitation is on its way to %(email)s.") % {"email": email})
        return redirect("accounts:staff")
    invitations = office.invitations.filter(expires_at__gt=timezone.now()).order_by("email")
    members = office.staff.order_by("name")
    return form_page(request, "desk/staff", form, office=office, members=members, invitations=invitations)


@private("GET", "POST")
def remove(request: HttpRequest, pk: int) -> HttpResponse:
    member = get_object_or_404(administered(request).staff, pk=pk)
    form = HandOverForm(posted(request), member)
    if not form.is_valid():
        return form_page(request, "desk/remove", form, member=member, held=casework.held_by(member).count())
    try:
        staff.remove(member, form.cleaned_data["successor"], access.signed_in(request))
    except Refusal as refusal:
        messages.error(request, refusal.message)
        return redirect("accounts:staff")
    messages.success(request, _("%(name)s no longer has access to the office.") % {"name": member.name})
    return redirect("cases:home" if member == request.user else "accounts:staff")


@private("POST")
def withdraw(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(administered(request).invitations, pk=pk).delete()
    messages.success(request, _("The invitation was withdrawn."))
    return redirect("accounts:staff")


@never_cache
@sensitive_post_parameters()
@require_http_methods(["GET", "HEAD", "POST"])
def invitation(request: HttpRequest, secret: str) -> HttpResponse:
    if not (invited := staff.find_invitation(secret)):
        return render(request, "register/accounts/invitation_gone.html", status=404)
    user = User.objects.filter(email=invited.email).first()
    form = None if user else forms.SignUpForm(posted(request), initial={"email": invited.email})
    if form:
        form.fields["email"].disabled = True
        del form.fields["fiscal_code"], form.fields["vat_number"]
        user = sign_up(request, form)
    is_invited = user is not None and user == request.user
    if user and is_invited and request.method == "POST":
        try:
            staff.accept(invited, user)
            return redirect("register:inbox")
        except Refusal as refusal:
            messages.error(request, refusal.message)
    context = {"invitation": invited, "form": form, "is_invited": is_invited}
    return render(request, "register/accounts/invitation.html", context, status=422 if form and form.errors else 200)
