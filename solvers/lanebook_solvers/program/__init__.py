"""A network as edges, whole-number choices and limits: the form that general algorithms solve."""
