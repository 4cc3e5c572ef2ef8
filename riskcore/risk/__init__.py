"""The budget variance `V = E × (b − p)`: its paths, its measures, and where it comes from. Negative is a loss."""
