"""Josh: spatial models of patches and the agents on them."""
