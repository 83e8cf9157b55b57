"""The model against published figures, a time integration and its peers."""
