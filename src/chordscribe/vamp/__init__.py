"""Vamp in both directions: our plugin for other hosts, and other plugins for our models."""
