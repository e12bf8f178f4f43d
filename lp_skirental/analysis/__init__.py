"""Questions about solutions: do they agree, what is tight, and what do the tails cost?"""
