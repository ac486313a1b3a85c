"""What people decide and are told: decisions, drafts, the queue, the night's changes and the links written back."""
