"""Publishing, the archive and its retention, PDF and Excel."""
