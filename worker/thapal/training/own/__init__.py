"""`thapal train`: a model from whatever labelled mail, letters, text and fonts a user has."""
