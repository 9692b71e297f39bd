"""How alike two spellings must be, from 0 to 1 as difflib counts it, before one is offered for the other."""

OF_A_TERM = 0.6
"""A column or setting that is known to be wrong. There are few to choose from, so even a poor guess helps."""

OF_A_NAME = 0.7
"""A place, product or the like that is known to be wrong."""

OF_A_HEADER = 0.82
"""A header that may simply be the planner's own."""

OF_A_TYPO = 0.85
"""So alike that what could stand by itself, such as a new hub or a sheet, is more likely a slip."""
