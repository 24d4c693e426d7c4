"""A throwaway broker and worker, for `thapal demo` and the tests."""
