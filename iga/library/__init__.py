"""The catalogue of instances, their download and cache, and the published results."""
