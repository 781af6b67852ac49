"""Rules and plans."""
