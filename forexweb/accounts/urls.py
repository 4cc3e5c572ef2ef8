from django.urls import path

from forexweb.accounts.views import administration, own, signing_in

urlpatterns = [
    path("sign-in/", signing_in.SignIn.as_view(), name="sign-in"),
    path("sign-in/provider/", signing_in.begin, name="sso"),
    path("sign-in/provider/return/", signing_in.finish, name="sso-return"),
    path("sign-out/", signing_in.SignOut.as_view(), name="sign-out"),
    path("account/", own.account, name="account"),
    path("account/password/", own.password, name="password"),
    path("account/shown/<slug:key>/", own._handover, name="handover"),
    path("account/tokens/<int:pk>/revoke/", own.revoke, name="token-revoke"),
    path("admin/users/", administration.user_list, name="users"),
    path("admin/users/<int:pk>/", administration.one_user, name="user"),
    path("admin/users/<int:pk>/password/", administration.reset_password, name="user-password"),
    path("admin/sign-in/", administration.sign_in_rules, name="sign-in-rules"),
    path("admin/audit/", administration.audit_trail, name="audit"),
]
