"""The warranty triangle: a row for each lot that was shipped, and a column for each period.

stamps (one name of a period) → header → roles → periods (a series of names) → dating → totals
→ rows
"""
