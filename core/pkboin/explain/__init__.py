"""A decision in words: the card, the reasons, the ladder, the queries and the flowchart."""
