from django.contrib.auth.models import AbstractUser
from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    MANAGER = "manager", _("Manager")
    ANALYST = "analyst", _("Analyst")
    ADMINISTRATOR = "administrator", _("Administrator")


class User(AbstractUser):
    roles = models.JSONField(_("roles"), default=list, blank=True)

    @property
    def may_read(self) -> bool:
        """Published and archived reports."""
        return bool(self.roles)

    @property
    def may_inspect(self) -> bool:
        """The books, drafts and diagnostics."""
        return self.may_analyse or self.may_administer

    @property
    def may_analyse(self) -> bool:
        """Run, backtest, try scenarios and hedges, publish."""
        return Role.ANALYST in self.roles

    @property
    def may_administer(self) -> bool:
        """Import, manage funds and users, read the audit trail."""
        return Role.ADMINISTRATOR in self.roles
