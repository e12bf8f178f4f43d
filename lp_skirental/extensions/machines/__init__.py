"""Problems of many decisions, written as state machines, up to a horizon."""
