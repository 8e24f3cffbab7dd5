"""Files as people save them, read with errors that name the line. Every reader starts here."""
