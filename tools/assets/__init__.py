"""The recipes behind build_assets.py."""
