"""`Polynomial[S]`, in one variable. Start with `polynomial`; `roots` has the tropical theory."""
