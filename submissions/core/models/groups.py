"""A lab or a facility, which keeps its submissions when people leave."""

from django.conf import settings
from django.db import models
from django.db.models.functions import Lower
from django.utils import timezone


class Group(models.Model):
    name = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    quota_bytes = models.PositiveBigIntegerField(
        null=True, blank=True, help_text="With one, its submissions count here and not for their owners."
    )
    created_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["name"]
        constraints = [models.UniqueConstraint(Lower("name"), name="one_group_per_name")]

    def __str__(self) -> str:
        return self.name


class Membership(models.Model):
    """An invitation to a group. `user` is whoever accepted it."""

    group = models.ForeignKey(Group, models.CASCADE, related_name="memberships")
    email = models.EmailField()
    user = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.CASCADE, null=True, blank=True, related_name="memberships"
    )
    is_manager = models.BooleanField(default=False)
    secret_hash = models.CharField(max_length=64, unique=True, null=True, blank=True)
    invited_at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["group", "user"], name="one_membership_each")]

    def __str__(self) -> str:
        return self.email
