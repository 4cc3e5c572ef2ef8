from django.contrib.auth.views import LoginView, LogoutView
from django.urls import path

from forexweb.accounts.views import administration, own

urlpatterns = [
    path("sign-in/", LoginView.as_view(template_name="accounts/sign_in.html"), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("account/", own.account, name="account"),
    path("account/password/", own.password, name="password"),
    path("account/tokens/<int:pk>/revoke/", own.revoke, name="token-revoke"),
    path("admin/users/", administration.user_list, name="users"),
    path("admin/users/<int:pk>/", administration.one_user, name="user"),
    path("admin/users/<int:pk>/password/", administration.reset_password, name="user-password"),
    path("admin/audit/", administration.audit_trail, name="audit"),
]
