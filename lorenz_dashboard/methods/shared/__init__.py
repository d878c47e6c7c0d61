"""Controls and parts of reports that several methods use."""
