"""Few sources serving very many users directly: Korchemkin's problem."""
