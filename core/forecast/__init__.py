"""How many more will fail, and when to replace.

outlook (what is asked) → cohorts (who runs, over which ages) → laws (the life, and its refits)
→ prediction (counts, with limits) → forecasting (all of it, with its warnings)
"""
