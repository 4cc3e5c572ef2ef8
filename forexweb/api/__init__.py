"""REST, on the same service functions as the pages."""
