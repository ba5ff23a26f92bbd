"""The trial page: the card, the patients, the reasons and the plots."""
