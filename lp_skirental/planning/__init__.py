"""From prices and past durations to a decision: when to buy."""
