"""What pages and reports are made of: formats, tables, charts and forms."""
