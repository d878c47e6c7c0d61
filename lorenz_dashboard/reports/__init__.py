"""From a result to a Report: sentences, readouts, figures and tables. Nothing here uses Streamlit."""
