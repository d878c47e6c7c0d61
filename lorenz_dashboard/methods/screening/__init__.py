"""The screening planner's page."""
