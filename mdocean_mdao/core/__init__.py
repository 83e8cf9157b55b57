"""What turns a pure function into an OpenMDAO component."""
