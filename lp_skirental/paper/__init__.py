"""The paper itself: its closed forms, its continuous limit, and its claims."""
