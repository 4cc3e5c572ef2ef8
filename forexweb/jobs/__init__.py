"""Work done in the background. The database is the truth about a job, and the broker only a doorbell."""
