"""Loading and choosing runs. The outcome is one `Results`, on which all else rests."""
