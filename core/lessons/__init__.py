"""Small experiments on a known truth, each quick enough to follow a slider.

Each gives the numbers of one lesson, and a `sample` of the kind that it is about.
"""
