"""Aickelin's method: the decoder, the hill-climber and the search that joins them."""
