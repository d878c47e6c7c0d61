"""The server process: its start, and every use of a private name of Streamlit or Starlette."""
