"""Taking records into a store: which record each one is, what it replaces, and what is deleted."""
