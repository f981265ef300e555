"""Runs trials (replicates of one job or of many) in this process, on a pool or on a cluster."""
