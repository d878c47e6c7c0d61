"""The Learn page's lessons: each is one idea, one thing to move, and one question.

Nothing here uses Streamlit.
"""
