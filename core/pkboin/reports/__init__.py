"""Workbooks and documents. They display decisions and results, and compute none."""
