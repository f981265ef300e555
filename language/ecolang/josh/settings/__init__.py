"""Settings that a model reads with `config`: `.jshc` files and JSON."""
