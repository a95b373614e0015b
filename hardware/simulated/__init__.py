"""A bench that stands in for the physical world. It shares no model with the estimators."""
