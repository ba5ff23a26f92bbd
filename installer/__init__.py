"""Setting up a checkout, and building and checking the offline bundles."""
