"""The station's demonstrations."""
