"""Records, versions, states, permissions and history."""
