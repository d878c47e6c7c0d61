"""Checks for the kinds of input that several methods take."""
