"""Units: their algebra, the ones that a model declares, and the ones that the world knows."""
