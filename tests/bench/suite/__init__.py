"""The workloads of bench.py, and what they share."""
