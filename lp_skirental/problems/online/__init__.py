"""Problems of many decisions, written as state machines."""
