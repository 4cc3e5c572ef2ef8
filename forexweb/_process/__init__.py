"""What every process needs: its environment, its log, and the base of its commands."""
