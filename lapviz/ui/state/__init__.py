"""What one window holds."""
