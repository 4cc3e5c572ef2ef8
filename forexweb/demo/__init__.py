"""A sample department: real rates and generated spending."""
