"""Screening thresholds: whom a rule invites, what it yields and costs, and which rule to choose."""
