"""Linear programs with several commodities: by arcs, by routes, and by the papers on them."""
