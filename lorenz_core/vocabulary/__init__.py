"""Every word that the core knows, each defined once: in columns' headings, and in the labels of cells."""
