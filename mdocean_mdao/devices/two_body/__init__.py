"""A float that slides on a spar with a damping plate, on three slack legs, as RM3 does."""
