"""The warranty triangle: a row for each lot that was shipped, and a column for each period.

stamps (one name of a period) → sideways → header → totals → meanings → roles
→ periods (a series of names) → dating → rows
"""
