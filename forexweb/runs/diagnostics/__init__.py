"""What the models of a run look like, and how well they fit."""
