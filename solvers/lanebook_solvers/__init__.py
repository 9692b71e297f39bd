"""The network model, its algorithms and the verifier. Internal: programs use the `lanebook` package."""
