"""Workspace files and exports."""
