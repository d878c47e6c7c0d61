"""Reading files, cells and band labels."""
