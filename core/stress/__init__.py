"""Life under stress: from an accelerated test to the use condition."""
