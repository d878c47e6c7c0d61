"""Every word that the core knows, each defined once: in headings, in labels, and elsewhere in a file."""
