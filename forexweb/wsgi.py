import os

from django.core.wsgi import get_wsgi_application
from django.urls import reverse

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "forexweb.settings")
application = get_wsgi_application()
reverse("home")  # loads the views now, so that the first reader does not wait for them
