"""Ways of storing that every app shares: versioned documents, locks and rows that never change."""
