"""One trial: what each look sees, the replay of its looks, and the action. No sentences. Doses are levels from 1."""
