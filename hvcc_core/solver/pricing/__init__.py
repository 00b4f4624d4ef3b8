"""The pricing problem, shared by the bound and the search: a train's best chain of trips."""
