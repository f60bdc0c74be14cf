"""Problems, settings and plans: immutable, and free of both Excel and the solver."""
