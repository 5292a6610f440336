"""The worker thread, and the messages that pass to and from it."""
