"""The handheld: a Peltier sensor pressed on frozen packs."""
