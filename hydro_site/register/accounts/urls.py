from django.contrib.auth.views import LogoutView
from django.urls import path

from hydro_site.register.accounts.views import confirming, entry, office, own, staff

app_name = "accounts"
urlpatterns = [
    path("account/sign-in/", entry.SignIn.as_view(), name="sign_in"),
    path("account/sign-up/", entry.SignUp.as_view(), name="sign_up"),
    path("account/sign-out/", LogoutView.as_view(), name="sign_out"),
    path("account/reset/", entry.Reset.as_view(), name="reset"),
    path("account/reset/<slug:uidb64>/<slug:token>/", entry.NewPassword.as_view(), name="new_password"),
    path("account/", own.account, name="account"),
    path("account/password/", own.change_password, name="password"),
    path("account/email/", own.change_email, name="email"),
    path("account/confirm/", confirming.resend, name="resend"),
    path("account/confirm/<str:token>/", confirming.confirm, name="confirm"),
    path("account/data.zip", own.export, name="export"),
    path("account/close/", own.close, name="close"),
    path("invitation/<slug:secret>/", staff.invitation, name="invitation"),
    path("desk/settings/", office.office_settings, name="office"),
    path("desk/staff/", staff.staff_list, name="staff"),
    path("desk/staff/<int:pk>/remove/", staff.remove, name="remove"),
    path("desk/invitations/<int:pk>/withdraw/", staff.withdraw, name="withdraw"),
]
