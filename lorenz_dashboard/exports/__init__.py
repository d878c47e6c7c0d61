"""From a Report to a file. Nothing here uses Streamlit."""
