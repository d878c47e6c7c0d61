"""Clustering of cases in the months or weeks of the year."""
