"""Whether groups last equally long, and whether causes share a shape."""
