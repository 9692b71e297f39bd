"""Outside solvers. Each is imported by one module only."""
