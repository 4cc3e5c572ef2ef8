"""A page never works a study out: it asks a question, a job answers it once, and the answer is kept."""
