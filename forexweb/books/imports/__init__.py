"""From a file to the books: read it, preview it, store it, withdraw it."""
