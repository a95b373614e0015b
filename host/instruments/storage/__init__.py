"""The monitor: temperatures and growth inside stored food."""
