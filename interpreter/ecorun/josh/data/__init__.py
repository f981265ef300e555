"""Data in: the layers that a model reads, brought onto its grid."""
