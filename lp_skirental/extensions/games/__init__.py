"""Problems of one decision, written as a table of costs."""
