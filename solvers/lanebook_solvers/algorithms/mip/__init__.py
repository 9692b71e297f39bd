"""The one mixed-integer model, for whatever no fast path takes."""
