"""Renders training lines for the European line reader."""
