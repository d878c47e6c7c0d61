"""The Learn page. Each lesson is one idea, one thing to move, and one question."""
