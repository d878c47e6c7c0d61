"""What a table means for a method: proposed, doubted, and summed up. Start reading at `propose.read`."""
