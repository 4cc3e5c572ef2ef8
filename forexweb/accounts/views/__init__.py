"""A user's own pages, and the administrator's."""
