"""Problems as they were saved, by us or by a solver."""
