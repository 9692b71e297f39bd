"""Where the places are, and the coasts, borders and towns around them."""
