"""Making certificates, and the checker, which imports only the standard library."""
