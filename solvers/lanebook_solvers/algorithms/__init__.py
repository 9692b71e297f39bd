"""The algorithms. Each has `solve(instance, run)`; `catalogue` says what each of them handles."""
