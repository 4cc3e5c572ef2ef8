import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "forexweb.settings")
app = Celery("forexweb", include=["forexweb.jobs.file_broker", "forexweb.jobs.pulse"])
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
