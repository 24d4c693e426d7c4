"""The desk's pages, and the requests that the keying page makes."""
