"""What each configuration is called: its label, its shorter name, and its columns."""
