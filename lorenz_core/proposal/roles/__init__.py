"""The parts that a column can play, and the clues to each."""
