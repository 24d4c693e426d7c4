"""Reading the sets, by Thapal and by its peer, and the tables of what came out."""
