"""Does the model fit? A test for every fit, where it departs, and the classic distances."""
