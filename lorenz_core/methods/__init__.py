"""One module or folder a method, with its helpers beside it."""
